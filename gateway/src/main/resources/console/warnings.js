// @ts-check
// The warnings at the top of the page: all that is wrong with the gateway now.

import { clock, counted, html, keyed, part, update } from "./dom.js";

/**
 * @typedef {object} Warning
 * @property {"warn" | "bad"} tone
 * @property {string} text
 * @property {string[]} [details]
 * @property {string} [section] the id of the part of the page that says more
 */
/** @typedef {{started: string, loaded: string, refused: {at: string, faults: string[]} | null}} FileStatus */

/** @type {Record<"file" | "services" | "writes", Warning[]>} */
const current = { file: [], services: [], writes: [] };

/**
 * @param {Warning} warning
 * @returns {HTMLElement}
 */
function notice({ tone, text, details, section }) {
  return keyed(
    text,
    html(
      "div",
      `notice ${tone}`,
      text,
      section && Object.assign(html("a", "", "Show"), { href: `#${section}` }),
      details && html("ul", "", ...details.map((detail) => html("li", "", html("code", "", detail)))),
    ),
  );
}

/**
 * Replaces the warnings on one subject.
 * @param {keyof typeof current} subject
 * @param {Warning[]} warnings
 * @returns {void}
 */
export function warn(subject, warnings) {
  current[subject] = warnings;
  const all = Object.values(current).flat();
  update(part("warnings"), all.map(notice));
  part("warnings").hidden = all.length === 0;
}

/**
 * @param {FileStatus} status
 * @returns {void}
 */
export function showFileStatus({ loaded, refused }) {
  update(part("loaded"), [`Routes file loaded at ${clock(loaded)}`]);
  const text =
    refused &&
    `The routes file was refused at ${clock(refused.at)}. The one loaded at ${clock(loaded)} is still served.`;
  warn("file", text ? [{ tone: "bad", text, details: refused.faults }] : []);
}

/**
 * @param {import("./totals.js").Totals} now
 * @returns {void}
 */
export function warnOfServices(now) {
  /** @type {Warning[]} */
  const warnings = [];
  for (const of of now.groups(["breaker_state"], ["service"])) {
    const breaker = now.sum("breaker_state", of);
    const ejected = now.sum("upstream_ejected", of);
    if (breaker > 0) {
      const state = breaker === 1 ? "open, so its lookups are not sent" : "half open, so one request may try it";
      warnings.push({ tone: "bad", text: `The breaker of ${of.service} is ${state}.`, section: "services" });
    }
    if (ejected > 0) {
      const text = `${of.service} has ${counted(ejected, "ejected replica")}. The gateway's log has the addresses.`;
      warnings.push({ tone: "warn", text, section: "services" });
    }
  }
  if (now.groups(["redis_connected"], []).length > 0 && now.sum("redis_connected") === 0) {
    warnings.push({ tone: "warn", text: "Redis is down or too slow, so nothing is cached." });
  }
  warn("services", warnings);
}
