// @ts-check
// Calls to the admin port. Paths are relative, so the console works behind a proxy that adds a prefix.

const TOKEN = "inlay-admin-token";
/** A frozen process still accepts connections, so only a time limit shows that it is gone. */
const READ_TIMEOUT_MILLIS = 4000;

/** The admin port said no, or said nothing (status 0). */
export class Refused extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   */
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

/** @returns {boolean} */
export function hasToken() {
  return sessionStorage.getItem(TOKEN) !== null;
}

/**
 * @param {string | null} token null to forget it
 * @returns {void}
 */
export function keepToken(token) {
  if (token === null) {
    sessionStorage.removeItem(TOKEN);
  } else {
    sessionStorage.setItem(TOKEN, token);
  }
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [json]
 * @param {number} [timeoutMillis] for a GET; any other call may be a write, and is waited for to its end
 * @returns {Promise<string>} the response's body
 * @throws {Refused}
 */
export async function call(method, path, json, timeoutMillis = READ_TIMEOUT_MILLIS) {
  const headers = new Headers(json ? { "Content-Type": "application/json" } : {});
  const token = sessionStorage.getItem(TOKEN);
  if (token !== null) {
    // A header is bytes, and the gateway compares them with the token's UTF-8.
    headers.set("Authorization", "Bearer " + String.fromCharCode(...new TextEncoder().encode(token)));
  }
  /** @type {() => never} */
  const silent = () => {
    throw new Refused(0, "The gateway does not answer.");
  };
  const signal = method === "GET" ? AbortSignal.timeout(timeoutMillis) : null;
  const response = await fetch(path, { method, headers, signal, body: json && JSON.stringify(json) }).catch(silent);
  const text = await response.text().catch(silent);
  if (!response.ok) {
    const isProblem = response.headers.get("Content-Type")?.startsWith("application/problem+json");
    throw new Refused(response.status, isProblem ? JSON.parse(text).detail : `${path} answered ${response.status}.`);
  }
  return text;
}

/**
 * @param {unknown} failure
 * @returns {string}
 */
export function reason(failure) {
  return failure instanceof Error ? failure.message : String(failure);
}
