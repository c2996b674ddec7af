// Scenarios in which callers or services misbehave.
import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { assertEmbeds, repeat, someIds, until } from './rig.js';

/** @typedef {import('./rig.js').Rig} Rig */
/** @typedef {import('./rig.js').Response} Response */

/**
 * Whether a response is the gateway shedding load, as it should then look.
 * @param {Response} response
 */
function isShed({ status, headers, body }) {
  if (status === 503) assert((headers['retry-after'] || /needs more memory/.test(body.detail)) && /max-(buffered|requests)/.test(body.detail), JSON.stringify(body));
  return status === 503;
}

/**
 * A caller that sends a request and reads nothing.
 * @param {Rig} rig
 * @param {string} path
 */
function deaf(rig, path) {
  const socket = connect(Number(new URL(rig.url).port), '127.0.0.1').on('error', () => {});
  socket.write(`GET ${path} HTTP/1.1\r\nHost: gateway\r\n\r\n`);
  return socket;
}

/** @param {Rig} rig */
async function assertRecovers(rig) {
  await rig.settled();
  await repeat(8, 1, async () => assertEmbeds(await rig.ask('/any/rows?ids=U1,S1&embed=owner_id'), ['U1', 'S1'], 'nobody'));
}

/**
 * The slow service takes 64 lookups of 100 ms at once, so the gateway can hold 640 requests a second. If the
 * load also uses up the machine's cores, some of the requests that were admitted reach their deadline.
 * @param {Rig} rig
 */
async function fiveTimesTheLoad(rig) {
  const [rate, seconds] = [5 * 640, 10];
  const counts = { served: 0, shed: 0, late: 0 };
  const one = async () => {
    const ids = someIds('S', 10, 100);
    const response = await rig.ask(`/any/rows?ids=${ids}&pad=1500&embed=owner_id`);
    const late = response.status === 504 && /past its deadline/.test(response.body.detail);
    const outcome = late ? 'late' : isShed(response) ? 'shed' : 'served';
    if (outcome === 'served') assertEmbeds(response, ids, 'nobody');
    counts[outcome]++;
  };
  await repeat(32, 10, () => rig.ask('/any/rows?ids=U1,U2&pad=1500&embed=owner_id'));
  /** @type {Promise<unknown>[]} */
  const responses = [];
  const began = Date.now();
  while (responses.length < rate * seconds) {
    const due = Math.min(rate * seconds, ((Date.now() - began) * rate) / 1000, responses.length + 200);
    while (responses.length < due) responses.push(one().catch((failure) => failure));
    await sleep(2);
  }
  const offered = Math.round((responses.length * 1000) / (Date.now() - began));
  assert.ifError((await Promise.all(responses)).find(Boolean));
  assert(counts.shed > 0 && counts.served > 3 * counts.late, JSON.stringify(counts));
  return `${offered} requests a second where 640 fit: ${counts.served} served, ${counts.shed} shed, ${counts.late} past the deadline`;
}

/** @param {Rig} rig */
async function hugeBodies(rig) {
  const responses = await Promise.all(Array.from({ length: 16 }, () => rig.ask('/any/huge?embed=owner_id')));
  const served = responses.filter((response) => !isShed(response));
  served.forEach((response) => assertEmbeds(response, ['U1'], 'nobody'));
  return `16 bodies of 32 MB at once: ${served.length} served, ${16 - served.length} shed`;
}

/** @param {Rig} rig */
async function stalledReaders(rig) {
  const ids = someIds('U', 100, 100);
  const sockets = [];
  for (let n = 0; n < 400; n++) {
    sockets.push(deaf(rig, n % 4 ? '/any/download/100' : `/any/rows?ids=${ids}&pad=80000&embed=owner_id`));
    // They come in groups, because the service accepts connections slowly while it sends, and would time out.
    if (n % 20 === 19) assert.equal((await rig.ask('/any/rows?ids=U1')).status, 200);
  }
  let held = 0;
  await repeat(1, 10, async () => {
    assert.equal((await rig.ask('/any/rows?ids=U1')).status, 200);
    held = Math.max(held, await rig.metric('inlay_buffered_bytes'));
    await sleep(100);
  });
  sockets.forEach((socket) => socket.destroy());
  return `400 readers that stall: at most ${Math.round(held / 2 ** 20)} MB held, and other requests passed`;
}

/** @param {Rig} rig */
async function leavers(rig) {
  const left = await repeat(64, 5, async () => {
    const socket = deaf(rig, `/any/rows?ids=${someIds('S', 5, 100)},${someIds('U', 5, 9999)}&wait=10&embed=owner_id`);
    await sleep(Math.random() * 150);
    socket.destroy();
  });
  return `${left} callers that left`;
}

/** @param {Rig} rig */
export async function overload(rig) {
  await rig.start('advanced');
  const found = [];
  for (const abuse of [fiveTimesTheLoad, hugeBodies, stalledReaders, leavers]) {
    found.push(await abuse(rig));
    await assertRecovers(rig);
  }
  return `${found.join('; ')}; it recovered from each`;
}

/** @param {Rig} rig */
export async function faults(rig) {
  await rig.start('advanced');
  const breaker = () => rig.metric('inlay_breaker_state{service="flaky"}');
  const quote = () => rig.ask('/any/rows?ids=Q1&embed=owner_id');
  /** The p99 of a route that does not need the flaky service, while another that does is in use. */
  async function p99() {
    /** @type {number[]} */
    const times = [];
    await Promise.all([
      repeat(8, 8, async () => {
        const [ids, began] = [someIds('U', 5, 50), performance.now()];
        assertEmbeds(await rig.ask(`/any/rows?ids=${ids}&wait=10&embed=owner_id`), ids, 'nobody');
        times.push(performance.now() - began);
      }),
      repeat(16, 8, async () => {
        const response = await quote();
        if (![502, 503, 504].includes(response.status)) assertEmbeds(response, ['Q1'], 'nobody');
        await sleep(20);
      }),
    ]);
    return times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)];
  }
  await p99();
  await p99();
  const healthy = await p99();
  const found = [];
  for (const mode of ['hang', 'reset', 'garbage']) {
    await rig.direct(`/mode/${mode}`);
    const during = await p99();
    assert.notEqual(await breaker(), 0, `the breaker did not open on ${mode}`);
    assert(during <= 2 * healthy, `p99 went from ${healthy} to ${during} ms on ${mode}`);
    await rig.direct('/mode/ok');
    await until('the breaker to close', async () => (await quote()).status === 200 && (await breaker()) === 0);
    found.push(`${mode} ${during.toFixed(1)} ms`);
  }
  return `p99 of another route: healthy ${healthy.toFixed(1)} ms, ${found.join(', ')}; the breaker opened and closed each time`;
}
