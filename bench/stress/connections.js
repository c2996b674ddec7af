// The scenario of connections that never finish their headers, say nothing, read nothing or cancel everything.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { request } from 'undici';
import { until } from './rig.js';

/** @typedef {import('./rig.js').Rig} Rig */
/** @typedef {import('node:net').Socket} Socket */

const MEGABYTE = 1 << 20;
const HALF_OF_MAX_BUFFERED = 32 * MEGABYTE;
const [DATA, HEADERS, RST_STREAM, SETTINGS, PING, GOAWAY, WINDOW_UPDATE] = [0, 1, 3, 4, 6, 7, 8];

/**
 * Opens connections that each send a text, and read nothing yet.
 * @param {Rig} rig
 * @param {number} count
 * @param {string} text
 */
async function open(rig, count, text) {
  /** @type {Socket[]} */
  const sockets = [];
  const bytes = Buffer.from(text);
  while (sockets.length < count) {
    const socket = connect(Number(new URL(rig.url).port), '127.0.0.1').pause().on('error', () => {});
    sockets.push(socket);
    await once(socket, 'connect').then(() => socket.write(bytes), () => {});
  }
  return sockets;
}

/**
 * Asserts that both ports take a new connection, and that a request of 1 MB finds memory.
 * @param {Rig} rig
 */
async function assertServes(rig) {
  for (const url of [`${rig.adminUrl}/health/live`, `${rig.url}/rows?ids=U1&pad=${MEGABYTE}&embed=owner_id`]) {
    const { statusCode, body } = await request(url, { reset: true });
    assert.equal(statusCode, 200, (await body.text()).slice(0, 300));
  }
}

/**
 * @param {Rig} rig
 * @param {number} scale
 */
async function endlessHeaders(rig, scale) {
  // The second kind stays within the limits of one request, so only their sum and header-timeout can stop it.
  for (const lines of ['a:b\r\n'.repeat(12_000), `a:${'b'.repeat(250)}\r\n`.repeat(250)]) {
    const sockets = await open(rig, 150 * scale, `GET /rows HTTP/1.1\r\nHost: gateway\r\n${lines}`);
    await assertServes(rig);
    sockets.forEach((socket) => socket.resume());
    await until('the gateway to close them', () => sockets.every((socket) => socket.closed));
  }
  return `${150 * scale} connections with endless headers were closed`;
}

/**
 * @param {Rig} rig
 * @param {number} count
 */
async function idleConnections(rig, count) {
  const sockets = await open(rig, count, '');
  // Only a connection that has been idle for a second gives way to a new one.
  await sleep(1500);
  await assertServes(rig);
  const kept = await rig.metric('inlay_connections_open');
  assert(kept <= 10_000, `${kept} connections are open`);
  sockets.forEach((socket) => socket.destroy());
  return `${kept} of ${count} idle connections were kept`;
}

/**
 * @param {Rig} rig
 * @param {number} count
 * @param {string} what
 * @param {string} headers
 */
async function unreadStreams(rig, count, what, headers) {
  const sockets = await open(rig, count, `GET /flood HTTP/1.1\r\nHost: gateway\r\n${headers}\r\n`);
  let most = 0;
  for (let second = 0; second < 15; second++) {
    await sleep(1000);
    most = Math.max(most, await rig.metric('inlay_buffered_bytes'));
    await assertServes(rig);
  }
  assert(most > 0 && most <= HALF_OF_MAX_BUFFERED, `${what} held ${most} bytes`);
  await sleep(45_000);
  await until('the stalled streams to be cut', async () => (await rig.metric('inlay_buffered_bytes')) === 0);
  sockets.forEach((socket) => socket.destroy());
  return `${count} unread ${what} held at most ${Math.round(most / MEGABYTE)} MB, and were cut`;
}

/**
 * @param {number} type
 * @param {number} flags
 * @param {number} stream
 * @param {Buffer} payload
 */
function frame(type, flags, stream, payload) {
  const header = Buffer.from([0, 0, 0, type, flags, 0, 0, 0, 0]);
  header.writeUIntBE(payload.length, 0, 3);
  header.writeUInt32BE(stream, 5);
  return Buffer.concat([header, payload]);
}

/**
 * Sends and cancels requests on one HTTP/2 connection, beside one that is kept. It gives how many the gateway took,
 * and whether the kept one was served.
 * @param {Rig} rig
 * @param {number} count
 */
async function cancel(rig, count) {
  const [socket] = await open(rig, 1, 'PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n');
  const get = (/** @type {number} */ stream, /** @type {string} */ path) =>
    frame(HEADERS, 5, stream, Buffer.from(`\x82\x86\x01\x01x\x04${String.fromCharCode(path.length)}${path}`, 'latin1'));
  const seen = { pings: 0, kept: false, cut: false };
  let unread = Buffer.alloc(0);
  socket.resume().on('close', () => { seen.cut = true; }).on('data', (bytes) => {
    for (unread = Buffer.concat([unread, Buffer.from(bytes)]); unread.length >= 9 && unread.length >= 9 + unread.readUIntBE(0, 3);) {
      if (unread[3] === PING) seen.pings++;
      if (unread[3] === GOAWAY) seen.cut = true;
      if (unread[3] === DATA && unread.readUInt32BE(5) === 1) seen.kept = true;
      unread = unread.subarray(9 + unread.readUIntBE(0, 3));
    }
  });
  const none = Buffer.alloc(0);
  socket.write(Buffer.concat([frame(SETTINGS, 0, 0, none), frame(WINDOW_UPDATE, 0, 0, Buffer.from([0x40, 0, 0, 0])), get(1, '/rows?ids=U1&wait=10000')]));
  let sent = 0;
  for (let round = 1; sent < count && !seen.cut; round++) {
    const streams = Array.from({ length: 200 }, () => 2 * ++sent + 1);
    socket.write(Buffer.concat([...streams.flatMap((id) => [get(id, '/nowhere'), frame(RST_STREAM, 0, id, Buffer.from([0, 0, 0, 8]))]), frame(PING, 0, 0, Buffer.alloc(8))]));
    await until('the gateway to take the cancels', () => seen.pings === round || seen.cut);
  }
  await until('the request that was kept', () => seen.kept || seen.cut);
  socket.destroy();
  return { sent, ...seen };
}

/** @param {Rig} rig */
async function cancels(rig) {
  const usual = await cancel(rig, 5000);
  assert(usual.kept && !usual.cut, `the connection was cut after ${usual.sent} cancels`);
  const flood = await cancel(rig, 100_000);
  assert(flood.cut, 'a flood of cancels was not cut');
  return `5000 HTTP/2 cancels failed no other request, and a flood was cut after ${flood.sent}`;
}

/**
 * @param {Rig} rig
 * @param {number} scale 1 is the size at which an unguarded gateway dies
 */
export async function connections(rig, scale) {
  const setup = { routes: 'connections.yaml', env: { FLOOD: await rig.startService('flood-service.js', []) } };
  await rig.start('advanced', setup);
  const scarce = await rig.startReplica('advanced', { ...setup, descriptors: 1024 });
  const found = [];
  for (const abuse of [
    () => endlessHeaders(rig, scale),
    () => idleConnections(rig, 1024 * scale),
    async () => `with 1,024 descriptors, ${await idleConnections(scarce, 1024 * scale)}`,
    () => unreadStreams(rig, 150 * scale, 'WebSockets', 'Connection: Upgrade\r\nUpgrade: websocket\r\n'),
    () => unreadStreams(rig, 140 * scale, 'event streams', ''),
    () => cancels(rig),
  ]) {
    found.push(await abuse());
    await rig.settled();
    await assertServes(rig);
  }
  return `${found.join('; ')}; both ports served throughout`;
}
