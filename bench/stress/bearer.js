// How the services judge a JWT. They check it themselves, so that a mistake of the gateway's shows.
import { createPublicKey, verify } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { LRUCache } from 'lru-cache';

/** @typedef {{sub: string, scope: string, exp: number, jti: string}} Claims */

export class TokenJudge {
  /** @type {LRUCache<string, Claims>} */
  #signed = new LRUCache({ max: 10_000 });
  #key;

  /** @param {string} jwksFile */
  constructor(jwksFile) {
    this.#key = createPublicKey({ key: JSON.parse(readFileSync(jwksFile, 'utf8')).keys[0], format: 'jwk' });
  }

  /**
   * Gives a token's claims, or null if it is forged, expired or revoked.
   * @param {string} authorization
   */
  judge(authorization) {
    let claims = this.#signed.get(authorization);
    if (!claims) {
      const [header, payload, signature] = authorization.replace('Bearer ', '').split('.');
      if (!signature || !verify('sha256', Buffer.from(`${header}.${payload}`), this.#key, Buffer.from(signature, 'base64url'))) return null;
      claims = /** @type {Claims} */ (JSON.parse(Buffer.from(payload, 'base64url').toString()));
      this.#signed.set(authorization, claims);
    }
    return Date.now() < claims.exp * 1000 && !claims.jti.startsWith('revoked') ? claims : null;
  }
}
