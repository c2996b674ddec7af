// A caller that keeps sending plain requests beside a scenario, and times them. Its own thread keeps the scenario's work out of the times.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker, isMainThread, parentPort, workerData } from 'node:worker_threads';
import { Client } from 'undici';

/** @typedef {{requests: number, slowest: number, failures: string[]}} Waits */

const WARM_UP_REQUESTS = 300;

/**
 * Starts the caller, and gives the function that stops it. That asserts that each request was served.
 * @param {string} url the gateway's
 * @returns {Promise<() => Promise<Waits>>}
 */
export async function startBystander(url) {
  const worker = new Worker(new URL(import.meta.url), { workerData: url });
  await once(worker, 'message');
  return async () => {
    worker.postMessage('stop');
    /** @type {Waits} */
    const waits = (await once(worker, 'message'))[0];
    await worker.terminate();
    assert.deepEqual(waits.failures.slice(0, 3), [], `${waits.failures.length} of ${waits.requests} plain requests failed`);
    return waits;
  };
}

if (!isMainThread) {
  // The gateway gives connections to its event loops in turn, so several connections reach several loops.
  const clients = Array.from({ length: 4 }, () => new Client(workerData));
  /** @type {Waits} */
  const waits = { requests: 0, slowest: 0, failures: [] };
  let running = true;
  parentPort?.once('message', () => { running = false; });
  for (let n = 0; running; n++) {
    const began = performance.now();
    const failure = await clients[n % clients.length].request({ method: 'GET', path: `/rows?ids=U1${n % 3 ? '' : '&embed=owner_id'}` })
      .then(async ({ statusCode, body }) => `${statusCode} ${await body.text()}`)
      .then((response) => (response.startsWith('200') ? '' : response), String);
    if (failure) waits.failures.push(failure);
    if (n === WARM_UP_REQUESTS) parentPort?.postMessage('warm');
    if (n > WARM_UP_REQUESTS) {
      waits.requests++;
      waits.slowest = Math.max(waits.slowest, Math.round(performance.now() - began));
      await sleep(10);
    }
  }
  parentPort?.postMessage(waits);
}
