// A service whose event streams and WebSockets send as fast as they are read, in a process of its own.
import { createServer } from 'node:http';

const PAYLOAD = 'x'.repeat(32_000);
const EVENT = Buffer.from(`data: ${PAYLOAD}\n\n`);
const FRAME = Buffer.concat([Buffer.from([0x82, 0x7e, PAYLOAD.length >> 8, PAYLOAD.length & 0xff]), Buffer.from(PAYLOAD)]);

/**
 * @param {import('node:stream').Writable} out
 * @param {Buffer} message
 */
function flood(out, message) {
  const next = (/** @type {unknown} */ failure) => failure || out.destroyed || out.write(message, () => setImmediate(next, out.errored));
  out.on('error', () => {});
  next(null);
}

const server = createServer((_, response) => flood(response.writeHead(200, { 'content-type': 'text/event-stream' }), EVENT));
server.on('upgrade', (_, socket) => {
  socket.write('HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n');
  flood(socket, FRAME);
});
server.listen({ host: '127.0.0.1', port: 0, backlog: 8192 }, () => process.send?.(server.address()));
process.on('disconnect', () => process.exit());
