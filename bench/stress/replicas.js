// One of a service's three replicas fails in each way in turn, under traffic that does not slow down for it.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { assertEmbeds, someIds, until } from './rig.js';

/** @typedef {import('./rig.js').Rig} Rig */

const REQUESTS_A_SECOND = 200;
const BACKLOG = 256;

/**
 * Sends a proxied request, a batched embed or an embed of five calls. It gives whether the request succeeded, and
 * throws if a success has the wrong data.
 * @param {Rig} rig
 * @param {number} number
 */
async function ask(rig, number) {
  const caller = `caller-${number}`;
  const ids = someIds(number % 3 === 1 ? 'U' : 'N', 5, 1000);
  const proxied = number % 3 === 0;
  const response = await rig.ask(proxied ? `/notes/${ids[0]}` : `/rows?ids=${ids}&embed=owner_id`, { caller });
  if (response.status >= 500) return false;
  if (proxied) assert.deepEqual(response.body, { id: ids[0], caller });
  else assertEmbeds(response, ids, caller);
  return true;
}

/**
 * Starts requests at a fixed rate, whether or not the earlier ones have ended, and counts those that fail.
 * @param {Rig} rig
 * @param {number} seconds
 */
async function load(rig, seconds) {
  const start = Date.now();
  /** @type {Promise<boolean>[]} */
  const requests = [];
  for (let number = 0; number < seconds * REQUESTS_A_SECOND; number++) {
    const wait = start + (number * 1000) / REQUESTS_A_SECOND - Date.now();
    if (wait > 0) await sleep(wait);
    const request = ask(rig, number);
    // Its failure is reported below, once all have been sent.
    request.catch(() => {});
    requests.push(request);
  }
  return { sent: requests.length, failed: (await Promise.all(requests)).filter((ok) => !ok).length };
}

/**
 * @param {Rig} rig
 * @param {number} seconds how long each fault lasts
 */
export async function replicas(rig, seconds) {
  const children = [0, 1, 2].map(() => fork(join(import.meta.dirname, 'replica-service.js'), [String(BACKLOG)]));
  rig.backends.push(...children);
  const ports = await Promise.all(children.map(async (child) => Number((await once(child, 'message'))[0].port)));
  const env = Object.fromEntries(ports.map((port, n) => [`REPLICA_${n}`, `http://127.0.0.1:${port}`]));
  await rig.start('advanced', { routes: 'replicas.yaml', env });
  assert.equal((await load(rig, 3)).failed, 0, 'a cold gateway fails no request');
  assert.doesNotMatch(rig.log, /ejected/);

  const sick = children[0];
  /** @type {import('node:net').Socket[]} */
  let fillers = [];
  /** @type {Record<string, () => unknown>} */
  const faults = {
    'answering 500': () => sick.send('fail'),
    hanging: () => sick.send('hang'),
    // A stopped process with a full backlog neither accepts nor refuses a connection, like a host that has gone.
    gone: () => {
      sick.kill('SIGSTOP');
      fillers = Array.from({ length: BACKLOG + 2 }, () => connect(ports[0], '127.0.0.1').on('error', () => {}));
    },
    'refusing connections': () => sick.kill('SIGKILL'),
  };
  const ejected = () => rig.metric('inlay_upstream_ejected{service="crm"');
  const found = [];
  for (const [name, begin] of Object.entries(faults)) {
    await until('every replica to be in service', async () => (await load(rig, 1)).failed === 0 && (await ejected()) === 0);
    begin();
    const { sent, failed } = await load(rig, seconds);
    found.push(`${name}, ${failed} of ${sent} failed`);
    assert(failed < sent / 100, found.join('; '));
    assert.equal(await ejected(), 1, `the replica that is ${name} is ejected`);
    assert.equal(await rig.metric('inlay_breaker_state{service="crm"'), 0);
    fillers.forEach((socket) => socket.destroy());
    if (sick.connected) {
      sick.kill('SIGCONT');
      sick.send('ok');
    }
  }
  await rig.settled();
  rig.log = rig.log.replaceAll(/.*WARN.*so it is ejected\n/g, '');
  return `with one of three replicas ${found.join('; ')}`;
}
