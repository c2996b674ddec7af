// Signs RS256 access tokens for the benchmarks and the stress tests, with a key that lasts for one run.
import { generateKeyPairSync, randomUUID, sign } from 'node:crypto';

/** @param {unknown} value */
const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');

export class Issuer {
  #keys = generateKeyPairSync('rsa', { modulusLength: 2048 });
  jwks = { keys: [{ ...this.#keys.publicKey.export({ format: 'jwk' }), kid: 'run', use: 'sig', alg: 'RS256' }] };

  /**
   * Gives a token that differs from every earlier one.
   * @param {string} sub
   * @param {Record<string, unknown>} [claims] over the defaults
   */
  token(sub, claims = {}) {
    const now = Math.floor(Date.now() / 1000);
    const body = { iss: 'https://login.test', aud: 'shop', sub, scope: 'read', jti: randomUUID(), iat: now, exp: now + 86_400, ...claims };
    const signed = `${encode({ alg: 'RS256', typ: 'at+jwt', kid: 'run' })}.${encode(body)}`;
    return `${signed}.${sign('sha256', Buffer.from(signed), this.#keys.privateKey).toString('base64url')}`;
  }
}
