// The scenario of seeded random queries, in every dialect and over random cyclic graphs, in a 128 MB heap.
import assert from 'node:assert/strict';
import { startBystander } from './bystander.js';
import { randomQuery } from './random-query.js';
import { Random } from './random.js';

/** @typedef {import('./rig.js').Rig} Rig */

const GRAPHS = 40;
const CALLERS = 4;
const MAX_WAIT_MILLIS = 250;

/** A JVM that still loads and interprets its code is slow for every caller, so the waits during these are only reported. */
const COLD_QUERIES = 500;

/** A query that is not served must have met a limit, and its response must say which. */
const LIMITS = /max-(buffered|entities|calls|body|depth)|deadline|too much work|pattern is too large|patterns are too large|at most \d+ fields/i;

/**
 * Sends one query, and gives its status.
 * @param {Rig} rig
 * @param {string} target
 */
async function send(rig, target) {
  assert(rig.pool);
  const { statusCode, body } = await rig.pool.request({ method: 'GET', path: target });
  const text = await body.text();
  assert(statusCode === 200 || (statusCode !== 500 && LIMITS.test(text)), `${statusCode} ${text.slice(0, 300)}`);
  if (text.length < 1 << 18) JSON.parse(text);
  return statusCode;
}

/**
 * Sends some queries while a bystander sends plain requests, and gives their statuses and its waits.
 * @param {Rig} rig
 * @param {number} count
 * @param {string} seed
 */
async function sendBesideBystander(rig, count, seed) {
  const stopBystander = await startBystander(rig.url);
  /** @type {Record<string, number>} */
  const statuses = {};
  /** @type {Set<string>} */
  const served = new Set();
  let next = 0;
  await Promise.all(Array.from({ length: CALLERS }, async () => {
    while (next < count) {
      const number = next++;
      const { dialect, target } = randomQuery(new Random(`${seed} query ${number}`), GRAPHS);
      const status = await send(rig, target).catch((failure) => {
        next = count;
        throw new Error(`query ${number} of seed ${seed} failed: ${failure.message}\n${target}`);
      });
      statuses[status] = (statuses[status] ?? 0) + 1;
      if (status === 200) served.add(dialect);
    }
  }));
  return { statuses, served, waits: await stopBystander() };
}

/**
 * @param {Rig} rig
 * @param {{count: number, seed: string, timed: boolean}} options
 */
export async function queries(rig, { count, seed, timed }) {
  const GRAPHS_URL = await rig.startService('graph-service.js', [seed, String(GRAPHS)]);
  await rig.start('advanced', { routes: 'graphs.yaml', env: { GRAPHS: GRAPHS_URL }, heap: '128m' });
  const cold = timed ? await sendBesideBystander(rig, COLD_QUERIES, `${seed} cold`) : undefined;
  const began = Date.now();
  const { statuses, served, waits } = await sendBesideBystander(rig, count, seed);
  await rig.settled();
  const found = `${count} queries of seed ${seed} in ${Math.round((Date.now() - began) / 1000)} s, by status ${JSON.stringify(statuses)}; `
    + `the slowest of ${waits.requests} plain requests beside them took ${waits.slowest} ms`
    + (cold ? `, and ${cold.waits.slowest} ms during ${COLD_QUERIES} earlier queries on the cold JVM` : '');
  assert(served.size === 4 && statuses[200] > count / 2, `too few were served: ${found}`);
  assert(!timed || waits.slowest < MAX_WAIT_MILLIS, found);
  return found;
}
