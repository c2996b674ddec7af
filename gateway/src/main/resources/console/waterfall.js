// @ts-check
// The calls that a request really made, on one time line.

import { counted, figure, html } from "./dom.js";

/**
 * @typedef {object} Call
 * @property {"forward" | "page" | "lookup" | "step"} kind
 * @property {string} service
 * @property {string} method
 * @property {string} target
 * @property {number} keys
 * @property {number} level
 * @property {{at: number, status: number}[]} retries the attempts that failed, and were followed by another
 * @property {number} start
 * @property {number} [end] missing where the request ended first
 * @property {string} [outcome]
 * @property {number} [status]
 */
/** @typedef {{resource: string, level: number, start: number, hits: number, misses: number, stale: number}} Cached */
/** @typedef {{resource: string, level: number, keys: number, start: number, end: number, outcome: string}} Shared */
/** @typedef {{millis: number, calls: number, keys: number, depth: number, hits: number}} Summary */
/** @typedef {{tone: string, stage: string, who: string, what: string, marks: string[][], retries: number[], start: number, end: number, took: string}} Row */

/** @type {Record<string, string>} */
const NOT_SENT = { "breaker-open": "not sent: breaker open", queued: "not sent: still queued" };
const FAILURES = ["error", "timeout", "refused", "breaker-open"];

/**
 * Whether a lookup began while one of an earlier level was still under way.
 * @param {Call} call
 * @param {Call[]} calls
 * @returns {boolean}
 */
function isEarly(call, calls) {
  return calls.some(
    (other) => other.kind === "lookup" && other.level < call.level && call.start < (other.end ?? Infinity),
  );
}

/**
 * @param {Call} call
 * @param {Call[]} calls
 * @param {number} total
 * @returns {Row}
 */
function callRow(call, calls, total) {
  const outcome = call.outcome ?? "unfinished";
  const failed = FAILURES.includes(outcome);
  const end = call.end ?? total;
  const ending = [call.status, outcome !== "ok" && (NOT_SENT[outcome] ?? outcome)].filter(Boolean).join(" ");
  const retried = call.retries.map(({ status }) => status || "no response").join(", ");
  return {
    tone: failed ? "failed" : call.kind === "lookup" ? "lookup" : "forward",
    stage: call.kind === "lookup" ? `level ${call.level}` : call.kind,
    who: call.service,
    what: `${call.method} ${call.target}`,
    marks: [
      ...(call.keys > 1 ? [["info", `batch of ${call.keys}`]] : []),
      ...(isEarly(call, calls) ? [["info", "sent early"]] : []),
      ...(retried ? [["warn", `retried after ${retried}`]] : []),
      ...(outcome === "error" && !call.status ? [["bad", "no response"]] : []),
      ...(outcome === "error" && call.status && call.status < 500 ? [["bad", "unusable response"]] : []),
      [failed ? "bad" : call.outcome === "ok" ? "" : "warn", ending],
    ],
    retries: call.retries.map(({ at }) => at),
    start: call.start,
    end,
    took: outcome in NOT_SENT ? "" : figure(end - call.start, " ms"),
  };
}

/**
 * @param {Shared} call
 * @returns {Row}
 */
function sharedRow({ resource, level, keys, start, end, outcome }) {
  const failed = FAILURES.includes(outcome);
  return {
    tone: failed ? "failed" : "lookup",
    stage: `level ${level}`,
    who: "shared",
    what: `${resource}: ${counted(keys, "key")} from another request's call`,
    marks: outcome === "ok" ? [] : [[failed ? "bad" : "warn", outcome]],
    retries: [],
    start,
    end,
    took: figure(end - start, " ms"),
  };
}

/**
 * @param {Cached} read
 * @returns {Row}
 */
function cacheRow(read) {
  return {
    tone: "cached",
    stage: `level ${read.level}`,
    who: "cache",
    what: `${read.resource}: ${read.hits + read.stale} of ${counted(read.hits + read.misses, "key")}`,
    marks: [...(read.hits > 0 ? [["good", "cached"]] : []), ...(read.stale > 0 ? [["warn", "stale"]] : [])],
    retries: [],
    start: read.start,
    end: read.start,
    took: "",
  };
}

/**
 * @param {Row} row
 * @param {number} total
 * @returns {HTMLElement}
 */
function draw(row, total) {
  const bar = html("span", "bar");
  bar.style.left = `min(${(100 * row.start) / total}%, 100% - 4px)`;
  bar.style.width = `${(100 * (row.end - row.start)) / total}%`;
  const gaps = row.retries.map((at) => {
    const gap = html("span", "retry");
    gap.style.left = `${(100 * at) / total}%`;
    return gap;
  });
  const what = html("code", "what", html("b", "", row.who), " ", row.what);
  what.title = row.what;
  return html(
    "li",
    row.tone,
    html("span", "stage quiet", row.stage),
    what,
    html("span", "marks", ...row.marks.map(([tone, text]) => html("span", `badge ${tone}`, text))),
    html("span", "track", bar, ...gaps),
    html("span", "figure quiet", row.took),
  );
}

/**
 * @param {Call[]} calls
 * @param {Shared[]} shared
 * @param {Cached[]} cached
 * @param {Summary} summary
 * @returns {HTMLElement[]}
 */
export function waterfall(calls, shared, cached, summary) {
  const rows = [
    ...calls.map((call) => callRow(call, calls, summary.millis)),
    ...shared.map(sharedRow),
    ...cached.filter((read) => read.hits + read.stale > 0).map(cacheRow),
  ].sort((a, b) => a.start - b.start);
  const sums = `${counted(summary.calls, "lookup")} for ${counted(summary.keys, "key")}, ${figure(summary.hits)} from the cache`;
  return [
    html("h3", "", "Calls ", html("small", "", `${sums}; ${figure(summary.millis, " ms")} in all`)),
    rows.length === 0
      ? html("p", "quiet", "No service was called.")
      : html("ol", "", ...rows.map((row) => draw(row, summary.millis))),
  ];
}
