// What both Node peers share: kept-alive calls to the backend, and batches through a cache for each caller.
import { LRUCache } from 'lru-cache';
import { Pool } from 'undici';

/** @typedef {{id: string | number} & Record<string, any>} Row */

const pool = new Pool(/** @type {string} */ (process.env.BACKEND), { connections: 128 });

/** @type {LRUCache<string, Row> | null} */
const cache = process.env.CACHE ? new LRUCache({ max: 100_000, ttl: 3_600_000 }) : null;

/**
 * @param {string} path
 * @param {string} authorization
 * @returns {Promise<{results: Row[]} & Record<string, any>>}
 */
export async function get(path, authorization) {
  const { statusCode, body } = await pool.request({ method: 'GET', path, headers: { authorization } });
  if (statusCode !== 200) {
    await body.dump();
    throw new Error(`the backend responded with ${statusCode}`);
  }
  return /** @type {any} */ (body.json());
}

/**
 * The rows for some ids, in their order, with one call for all that the cache lacks.
 * @param {string} resource
 * @param {readonly (string | number)[]} ids
 * @param {string} authorization
 * @returns {Promise<(Row | null)[]>}
 */
export async function byIds(resource, ids, authorization) {
  const scope = `${authorization}\n${resource}\n`;
  /** @type {Map<string | number, Row | undefined>} */
  const found = new Map();
  const missing = [];
  for (const id of ids) {
    if (!found.has(id)) {
      const row = cache?.get(scope + id);
      found.set(id, row);
      if (!row) missing.push(encodeURIComponent(id));
    }
  }
  if (missing.length > 0) {
    for (const row of (await get(`/${resource}?ids=${missing.join(',')}`, authorization)).results) {
      found.set(row.id, row);
      cache?.set(scope + row.id, row);
    }
  }
  return ids.map((id) => found.get(id) ?? null);
}
