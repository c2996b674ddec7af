// Serves seeded random graphs of people, teams and clubs, in a process of its own. The ID p3-17 is in graph 3.
import { createServer } from 'node:http';
import { Random } from './random.js';

/** @typedef {Record<string, unknown>} Row */

const [seed, graphs] = process.argv.slice(2);
const KEYS = ['id', 'team_id', 'member_ids'];

/** @type {Map<string, string[]>} the rows' JSON, by table, field and value */
const index = new Map();

/**
 * @param {string} table
 * @param {number} graph
 * @param {Row} row
 */
function add(table, graph, row) {
  const json = JSON.stringify(row);
  const keys = KEYS.flatMap((field) => [row[field] ?? []].flat().map((value) => `${field}=${value}`));
  for (const key of new Set([`graph=${graph}`, ...keys])) {
    const rows = index.get(`${table}?${key}`) ?? [];
    index.set(`${table}?${key}`, rows);
    rows.push(json);
  }
}

for (let graph = 0; graph < Number(graphs); graph++) {
  const random = new Random(`${seed} graph ${graph}`);
  // The first graph is as large and dense as they get.
  const [people, degree] = graph === 0 ? [2000, 200] : [random.size(2000), random.size(200)];
  const counts = { p: people, t: random.size(people), c: random.size(Math.min(people, 200)) };
  const padding = random.size(2000);
  const some = (/** @type {'p' | 't' | 'c'} */ kind) => `${kind}${graph}-${random.below(counts[kind])}`;
  const row = (/** @type {string} */ kind, /** @type {number} */ n) => ({
    id: `${kind}${graph}-${n}`,
    name: random.below(1e9).toString(36),
    score: random.chance(10) ? null : random.below(100),
    text: 'lorem ipsum '.repeat(padding).slice(0, random.below(padding)),
    // These lead to every resource, by their patterns.
    likes: random.times(random.size(degree), () => some(random.pick(/** @type {const} */ (['p', 't', 'c'])))),
  });
  const crowd = () => random.times(degree, () => some('p'));
  random.times(counts.p, (n) => add('/people', graph, { ...row('p', n), secret: n, team_id: some('t'), friend_ids: crowd() }));
  random.times(counts.t, (n) => add('/teams', graph, { ...row('t', n), parent_id: some('t') }));
  random.times(counts.c, (n) => add('/clubs', graph, { ...row('c', n), member_ids: crowd() }));
}

const server = createServer({ keepAliveTimeout: 120_000 }, (request, response) => {
  const { pathname, searchParams: query } = new URL(request.url ?? '', 'http://service');
  const field = query.has('graph') ? 'graph' : KEYS.find((key) => query.has(key)) ?? '';
  const rows = new Set((query.get(field) ?? '').split(',').flatMap((value) => index.get(`${pathname}?${field}=${value}`) ?? []));
  response.writeHead(200, { 'content-type': 'application/json' }).end(`[${[...rows].slice(0, Number(query.get('first') ?? Infinity))}]`);
});
server.listen({ host: '127.0.0.1', port: 0 }, () => process.send?.(server.address()));
process.on('disconnect', () => process.exit());
