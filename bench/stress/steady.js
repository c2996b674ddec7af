// Scenarios in which nothing goes wrong, and so no request may.
import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { request } from 'undici';
import { assertEmbeds, repeat, someIds } from './rig.js';

/** @typedef {import('./rig.js').Rig} Rig */

/**
 * One request of any kind, checked.
 * @param {Rig} rig
 * @param {string} caller
 */
async function mixed(rig, caller) {
  const ids = someIds('U', 1 + Math.floor(Math.random() * 40), 2000);
  const rows = `/rows?ids=${ids}&pad=${Math.random() < 0.02 ? 20_000 : 200}`;
  /** @type {Record<string, (body: any) => any[]>} */
  const owners = {
    '': (body) => body.results.map((/** @type {any} */ row) => ({ id: row.owner_id, caller: row.caller })),
    '&embed=owner_id': (body) => Object.values(body._embedded),
    '&include=owner': (body) => body.included.users,
    '&expand=owner_id': (body) => body.results.map((/** @type {any} */ row) => row.owner_id),
    '&select=...owner(id,caller)&order=id': (body) => body.results,
  };
  const dice = Math.random();
  if (dice < 0.002) {
    assert.equal((await rig.ask(`/users/${ids[0]}`, { caller, method: 'PATCH', body: {} })).status, 200);
  } else if (dice < 0.02) {
    const body = { data: { attributes: {} }, included: { notes: [{ attributes: {}, method: 'post', uri: '/accounts/this/notes' }] } };
    assert.equal((await rig.ask('/accounts', { caller, method: 'POST', body })).body.included?.notes.length, 1);
  } else if (dice < 0.04) {
    assert.equal((await rig.ask(`${rows}&select=no(${dice})`, { caller })).status, 400);
  } else {
    const [query, read] = Object.entries(owners)[Math.floor(Math.random() * 5)];
    const response = await rig.ask(rows + query, { caller });
    assert.equal(response.status, 200, JSON.stringify(response.body).slice(0, 300));
    assert.deepEqual(read(response.body).map((owner) => [owner.id, owner.caller]), ids.map((id) => [id, caller]));
  }
}

/**
 * @param {Rig} rig
 * @param {number} seconds
 */
export async function soak(rig, seconds) {
  await rig.start('paranoid');
  let requests = 0;
  const samples = [];
  for (let part = 0; part < 5; part++) {
    requests += await repeat(16, seconds / 5, (worker) => mixed(rig, `caller-${worker}`));
    await rig.settled();
    samples.push(await rig.memory());
  }
  const [first, last] = [samples[1], samples[4]];
  const memory = `live heap ${samples.map((sample) => sample.heap).join(', ')} MB; resident ${samples.map((sample) => sample.resident).join(', ')} MB`;
  // The cache may be anything from empty to full at a sample.
  assert(last.heap <= first.heap + 10 && last.resident <= first.resident * 1.15, `memory grew: ${memory}`);
  return `${requests} requests in ${seconds} s, all right; no leak; ${memory}`;
}

/** @param {Rig} rig */
export async function callers(rig) {
  await rig.start('advanced');
  /** @type {Map<string, number>} the last version that each caller has been told it wrote */
  const written = new Map();
  let writes = 0;
  // Two workers for each caller, so that one's reads race with the other's writes.
  const requests = await repeat(400, 30, async (worker) => {
    const caller = `Bearer caller-${worker % 200}`;
    const ids = someIds('U', 3, 4);
    if (Math.random() < 0.002) {
      const { body } = await rig.ask(`/users/${ids[0]}`, { caller, method: 'PATCH', body: {} });
      written.set(caller + ids[0], Math.max(body.version, written.get(caller + ids[0]) ?? 0));
      writes++;
    }
    const least = ids.map((id) => written.get(caller + id) ?? 0);
    const response = await rig.ask(`/any/rows?ids=${ids}&embed=owner_id`, { caller });
    assertEmbeds(response, ids, caller);
    ids.forEach((id, n) => assert(response.body._embedded[id].version >= least[n], `${caller} read ${id} older than its own write`));
  });
  const hits = await rig.metric('inlay_cache_lookups_total{resource="users",result="hit"}');
  assert(hits > 0 && writes > 0, 'the cache or the writes were not exercised');
  return `200 callers, ${requests} reads, ${writes} writes, ${hits} cache hits; no response held another's data or an older version`;
}

/** @param {Rig} rig */
export async function reload(rig) {
  await rig.start('advanced');
  assert(rig.gateway);
  const exited = once(rig.gateway, 'exit');
  /** @type {string[]} */
  const failed = [];
  let [sent, terminated] = [0, false];
  const load = repeat(32, 18, async (worker) => {
    const [ids, tag] = [someIds('U', 5, 500), String(sent++)];
    const response = await rig.ask(`/any/rows?ids=${ids}&wait=20&tag=${tag}&embed=owner_id`, { caller: `c${worker}` }).catch(async (failure) => {
      assert(terminated, failure);
      failed.push(tag);
      await sleep(100);
    });
    if (response) assertEmbeds(response, ids, `c${worker}`);
  });
  for (let second = 0; second < 15; second++) {
    await sleep(1000);
    appendFileSync(rig.file, `  - {path: /route-${second}, service: main}\n`);
    assert.equal(await (await request(`${rig.adminUrl}/reload`, { method: 'POST' })).body.text(), 'reloaded\n');
  }
  terminated = true;
  rig.gateway.kill('SIGTERM');
  await Promise.all([load, exited]);
  // A request that the gateway accepted is one that it forwarded.
  const forwarded = new Set(await rig.direct('/tags'));
  assert.deepEqual(failed.filter((tag) => forwarded.has(tag)), []);
  return `${forwarded.size} requests accepted over 15 reloads and SIGTERM, and none of them failed`;
}

/** @param {Rig} rig */
export async function streams(rig) {
  await rig.start('advanced');
  const piece = randomBytes(1 << 20);
  /** @param {number} megabytes */
  async function bothWays(megabytes) {
    const [down, up] = [createHash('sha1'), createHash('sha1')];
    for await (const bytes of (await request(`${rig.url}/any/download/${megabytes}`)).body) down.update(bytes);
    assert.equal(down.digest('hex'), await rig.direct(`/download/${megabytes}?digest`));
    const pieces = Array.from({ length: megabytes }, () => piece);
    pieces.forEach((each) => up.update(each));
    assert.equal(await (await request(`${rig.url}/any/upload`, { method: 'PUT', body: Readable.from(pieces) })).body.json(), up.digest('hex'));
  }
  // The heap first grows to its working size, whatever passes through.
  await bothWays(256);
  const before = rig.resident();
  let peak = before;
  const watch = setInterval(() => { peak = Math.max(peak, rig.resident()); }, 50);
  await bothWays(1024).finally(() => clearInterval(watch));
  assert(peak - before < 128, `resident memory went from ${before} to ${peak} MB`);
  return `1 GB each way, with the right digests; resident ${before} MB before, ${peak} MB at most`;
}
