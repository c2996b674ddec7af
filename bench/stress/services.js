// The services behind the gateway, in a process of their own. Every row says whose it is, so a leak shows.
import { createHash, randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { TokenJudge } from './bearer.js';

/** @typedef {import('node:http').IncomingMessage} Request */
/** @typedef {import('node:http').ServerResponse} Response */

const MEGABYTE = randomBytes(1 << 20);
const HUGE = Buffer.from(`{"results":[{"owner_id":"U1","text":"${'x'.repeat((32 << 20) - 100)}"}]}`);

/** @type {Map<string, number>} */
const versions = new Map();
/** @type {Set<string>} */
const tags = new Set();
/** With a key set, users are only for valid JWTs, and each scope has its own view of them. */
const tokens = process.env.JWKS ? new TokenJudge(process.env.JWKS) : null;
let mode = 'ok';
let created = 0;

/**
 * @param {Response} response
 * @param {unknown} body
 */
function json(response, body, status = 200) {
  const bytes = Buffer.isBuffer(body) ? body : Buffer.from(JSON.stringify(body));
  response.writeHead(status, { 'content-type': 'application/json', 'content-length': bytes.length }).end(bytes);
}

/** @param {number} count */
function* megabytes(count) {
  for (let i = 0; i < count; i++) yield MEGABYTE;
}

/**
 * @param {Request} request
 * @param {Response} response
 */
async function serve(request, response) {
  const { pathname, searchParams: query } = new URL(request.url ?? '', 'http://service');
  const [, table, id] = pathname.split('/');
  const claims = table === 'users' ? tokens?.judge(request.headers.authorization ?? '') : undefined;
  const caller = claims ? `${claims.sub} ${claims.scope}` : request.headers.authorization;
  const owner = claims?.sub ?? caller;
  const ids = query.get('ids')?.split(',') ?? [];
  if (query.has('tag')) tags.add(String(query.get('tag')));
  if (table === 'rows') {
    if (query.has('wait')) await sleep(Number(query.get('wait')));
    const text = 'x'.repeat(Number(query.get('pad')));
    json(response, { results: ids.map((owner_id, n) => ({ id: n, owner_id, caller, text })) });
  } else if (claims === null) {
    // The refusal takes a while, so that other requests can join the call.
    await sleep(Math.random() * 4);
    json(response, { error: 'invalid_token' }, 401);
  } else if (table === 'users' && request.method === 'PATCH') {
    const version = (versions.get(owner + id) ?? 0) + 1;
    versions.set(owner + id, version);
    json(response, { version });
  } else if (table === 'users' || table === 'slow') {
    // Read first and sent later, so that an old response can arrive after a newer write.
    const results = ids.map((key) => ({ id: key, caller, version: versions.get(owner + key) ?? 0 }));
    await sleep(table === 'slow' ? 100 : Math.random() * 4);
    json(response, { results });
  } else if (table === 'quotes') {
    if (mode === 'ok') json(response, { results: ids.map((key) => ({ id: key, caller })) });
    if (mode === 'reset') request.socket.resetAndDestroy();
    if (mode === 'garbage') request.socket.end(MEGABYTE.subarray(0, 2000));
  } else if (table === 'accounts' || table === 'notes') {
    json(response, { id: ++created }, 201);
  } else if (table === 'huge') {
    json(response, HUGE);
  } else if (table === 'download') {
    const hash = createHash('sha1');
    if (query.has('digest')) for (const piece of megabytes(Number(id))) hash.update(piece);
    if (query.has('digest')) json(response, hash.digest('hex'));
    else await pipeline(Readable.from(megabytes(Number(id))), response);
  } else if (table === 'upload') {
    const hash = createHash('sha1');
    for await (const piece of request) hash.update(piece);
    json(response, hash.digest('hex'));
  } else if (table === 'mode') {
    mode = id;
    json(response, mode);
  } else {
    json(response, [...tags]);
  }
}

const server = createServer({ keepAliveTimeout: 120_000 }, (request, response) => serve(request, response).catch(() => response.destroy()));
server.listen({ host: '127.0.0.1', port: 0, backlog: 8192 }, () => process.send?.(server.address()));
process.on('disconnect', () => process.exit());
