// The callers scenario with real credentials: JWTs of every kind, on two replicas that share Redis.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Issuer } from '../tokens/issuer.js';
import { assertEmbeds, someIds, until } from './rig.js';

/** @typedef {import('./rig.js').Rig} Rig */
/** @typedef {'current' | 'expiring' | 'revoked' | 'forged'} Kind */
/** @typedef {{authorization: string, expires: number, uses: number}} Token */

const CALLERS = 200;
const WORKERS = 64;
const SCOPES = ['read', 'read admin'];
/** A token is replaced after this many requests. */
const USES = 40;

/**
 * @template T
 * @param {T[]} items
 */
const anyOf = (items) => items[Math.floor(Math.random() * items.length)];

/** Each caller's tokens, one of each kind and scope at a time. */
class Wallet {
  issuer = new Issuer();
  issued = 0;
  #stranger = new Issuer();
  /** @type {Map<string, Token>} */
  #tokens = new Map();

  /**
   * @param {string} sub
   * @param {string} scope
   * @param {Kind} kind
   */
  take(sub, scope, kind) {
    const name = `${sub} ${scope} ${kind}`;
    let token = this.#tokens.get(name);
    // An expiring token is used from before its end until after it.
    if (!token || (kind === 'expiring' ? Date.now() > token.expires + 1000 : token.uses >= USES)) {
      const exp = Math.floor(Date.now() / 1000) + (kind === 'expiring' ? 2 : 86_400);
      token = { authorization: `Bearer ${this.#issue(sub, { scope, exp }, kind)}`, expires: exp * 1000, uses: 0 };
      this.#tokens.set(name, token);
      this.issued++;
    }
    token.uses++;
    return token;
  }

  /**
   * @param {string} sub
   * @param {Record<string, unknown>} claims
   * @param {Kind} kind
   */
  #issue(sub, claims, kind) {
    if (kind !== 'forged') return this.issuer.token(sub, kind === 'revoked' ? { ...claims, jti: `revoked-${randomUUID()}` } : claims);
    const [header, payload, signature] = this.#stranger.token(sub, claims).split('.');
    const unsigned = Buffer.from('{"alg":"none","kid":"run"}').toString('base64url');
    const borrowed = this.issuer.token('someone-else').split('.')[2];
    return anyOf([`${header}.${payload}.${signature}`, `${header}.${payload}.${borrowed}`, `${unsigned}.${payload}.`]);
  }
}

/**
 * @param {Rig} rig
 * @param {number} total how many reads to make
 */
export async function callersWithJwts(rig, total) {
  const wallet = new Wallet();
  const jwks = join(rig.folder, 'jwks.json');
  writeFileSync(jwks, JSON.stringify(wallet.issuer.jwks));
  const setup = { routes: 'jwt-routes.yaml', env: { JWKS: jwks, REDIS: await rig.startRedis() } };
  await rig.start('advanced', setup);
  const replicas = [rig, await rig.startReplica('advanced', setup)];
  for (const replica of replicas) await until('Redis', async () => (await replica.metric('inlay_redis_connected')) === 1);

  /** @type {Map<string, number>} the last version that each caller has been told it wrote */
  const written = new Map();
  const count = { reads: 0, writes: 0, forged: 0, expired: 0, revoked: 0 };

  /**
   * @param {string} sub
   * @param {string} id
   */
  async function write(sub, id) {
    const caller = wallet.take(sub, anyOf(SCOPES), 'current').authorization;
    const { status, body } = await anyOf(replicas).ask(`/users/${id}`, { caller, method: 'PATCH', body: {} });
    assert.equal(status, 200);
    written.set(sub + id, Math.max(body.version, written.get(sub + id) ?? 0));
    count.writes++;
  }

  /**
   * @param {string} sub
   * @param {string[]} ids
   */
  async function read(sub, ids) {
    const dice = Math.random();
    /** @type {Kind} */
    const kind = dice < 0.03 ? 'forged' : dice < 0.06 ? 'revoked' : dice < 0.16 ? 'expiring' : 'current';
    const scope = anyOf(SCOPES);
    const token = wallet.take(sub, scope, kind);
    const least = ids.map((id) => written.get(sub + id) ?? 0);
    const sent = Date.now();
    const response = await anyOf(replicas).ask(`/rows?ids=${ids}&embed=owner_id`, { caller: token.authorization });
    if (kind === 'forged' || sent >= token.expires) {
      assert.equal(response.status, 401, `a ${kind === 'forged' ? 'forged' : 'expired'} token of ${sub} was not refused`);
      count[kind === 'forged' ? 'forged' : 'expired']++;
    } else if (response.status === 401) {
      assert(kind === 'revoked' || Date.now() >= token.expires, `a valid token of ${sub} got another token's refusal`);
      count[kind === 'revoked' ? 'revoked' : 'expired']++;
    } else {
      assertEmbeds(response, ids, `${sub} ${scope}`);
      ids.forEach((id, n) => assert(response.body._embedded[id].version >= least[n], `${sub} read ${id} older than its own write`));
    }
  }

  let end = total;
  // Four workers serve each caller at a time, so that its reads, writes and tokens race. They move on through the callers.
  await Promise.all(Array.from({ length: WORKERS }, async (_, worker) => {
    while (count.reads < end) {
      const sub = `caller-${(Math.floor(worker / 4) + Math.floor(count.reads++ / 1000)) % CALLERS}`;
      const ids = someIds('U', 3, 8);
      if (Math.random() < 0.01) await write(sub, ids[0]);
      await read(sub, ids);
    }
  })).finally(() => { end = 0; });

  const sum = async (/** @type {string} */ sample) => (await replicas[0].metric(sample)) + (await replicas[1].metric(sample));
  const hits = await sum('inlay_cache_lookups_total{resource="users",result="hit"}');
  assert(hits > 0 && Object.values(count).every((each) => each > 0), `not everything was exercised: ${hits} hits, ${JSON.stringify(count)}`);
  // A busy machine can delay Redis. A replica then goes without its cache, and its responses must still be right.
  const slow = rig.allowWarning('Redis responds too slowly');
  return `${count.reads} reads and ${count.writes} writes with ${wallet.issued} tokens on two replicas, ${hits} cache hits, ${slow} spells of a slow Redis; `
    + `refused ${count.forged} forged, ${count.expired} expired and ${count.revoked} revoked; no response held another's data or an older version`;
}
