// @ts-check
// The figures of this replica: tiles for now, and tables for a period.

import { call } from "./admin.js";
import { field, figure, html, part, svg, table, update } from "./dom.js";
import { Totals } from "./totals.js";

const KEPT_SECONDS = 60;
/** After a pause this long, as in a hidden tab, the gateway's own samples fill the gap. */
const LONGEST_GAP_SECONDS = 10;
const BREAKERS = [
  ["closed", "good"],
  ["open", "bad"],
  ["half open", "warn"],
];

/** @type {Totals[]} */
let history = [];
let gatewayStarted = "";

/**
 * @param {Totals} totals
 * @param {import("./totals.js").Labels} of
 * @returns {number} in percent
 */
function hitRate(totals, of = {}) {
  const asked = totals.sum("cache_lookups_total", { ...of, result: /^(hit|miss)$/ });
  return (100 * totals.sum("cache_lookups_total", { ...of, result: "hit" })) / asked;
}

/**
 * @param {Totals} totals
 * @param {import("./totals.js").Labels} of
 * @returns {number} the calls that one call a key would have added
 */
function savedByBatching(totals, of = {}) {
  return totals.sum("batch_keys_sum", of) - totals.sum("batch_keys_count", of);
}

/**
 * @param {string} title
 * @param {string} value
 * @param {number[]} trend a value for each step of the history
 * @returns {HTMLElement}
 */
function tile(title, value, trend) {
  const top = Math.max(0, ...trend.filter(Number.isFinite)) || 1;
  const [first, last] = [history[1]?.seconds ?? 0, history[history.length - 1].seconds];
  // A step with no value, such as a hit rate while nothing was looked up, is left out and not drawn as zero.
  const known = trend
    .map((point, i) => [(100 * (history[i + 1].seconds - first)) / (last - first || 1), 29 - (27 * point) / top])
    .filter(([, y]) => Number.isFinite(y));
  const points = known.join(" ");
  return html(
    "div",
    "card tile",
    html("span", "quiet", title),
    html("strong", "", value),
    svg(
      "svg",
      { viewBox: "0 0 100 30", preserveAspectRatio: "none", "aria-hidden": "true" },
      known.length > 1 && svg("polygon", { points: `${known[0][0]},30 ${points} ${known[known.length - 1][0]},30` }),
      svg("polyline", { points }),
    ),
  );
}

/**
 * @param {boolean} current whether the latest sample is still true; a rate is shown only then
 * @returns {void}
 */
function showTiles(current) {
  const now = history[history.length - 1];
  const steps = history.slice(1).map((totals, i) => totals.since(history[i]));
  const requests = steps.map((step) => step.sum("requests_total") / step.seconds);
  const lookups = steps.map((step) => step.sum("backend_calls_total") / step.seconds);
  update(part("tiles"), [
    tile("Requests a second", figure(current ? (requests.at(-1) ?? NaN) : NaN), requests),
    tile("Lookups a second", figure(current ? (lookups.at(-1) ?? NaN) : NaN), lookups),
    tile(
      "Calls saved by batching",
      figure(savedByBatching(now)),
      steps.map((step) => savedByBatching(step) / step.seconds),
    ),
    tile(
      "Cache hit rate",
      figure(hitRate(now), "%"),
      steps.map((step) => hitRate(step)),
    ),
  ]);
}

/**
 * @param {number} count
 * @param {string} tone for a count above zero
 * @returns {HTMLElement}
 */
function failures(count, tone = "bad") {
  return html("span", count > 0 ? tone : "", figure(count));
}

/**
 * @param {Totals} period
 * @returns {HTMLElement}
 */
function routes(period) {
  const rows = period
    .groups(["requests_total"], ["route", "plugin"])
    .map((of) => [
      of.route === "none" ? "no route" : html("code", "", of.route),
      of.plugin === "none" ? "–" : of.plugin,
      figure(period.sum("requests_total", of)),
      failures(period.sum("requests_total", { ...of, status: /^5/ })),
      figure(period.mean("fanout_calls", of)),
      figure(period.mean("fanout_keys", of)),
      figure(period.mean("fanout_depth", of)),
      figure(1000 * period.mean("request_duration_seconds", of), " ms"),
    ]);
  return table(["Route", "Plugin", "Requests", "5xx", "Calls", "Keys", "Depth", "Time"], rows, "No request yet.", 2, 2);
}

/**
 * @param {Totals} period
 * @param {Totals} now
 * @returns {HTMLElement}
 */
function services(period, now) {
  const rows = now.groups(["breaker_state"], ["service"]).map((of) => {
    const [state, tone] = BREAKERS[now.sum("breaker_state", of)];
    const ejected = now.sum("upstream_ejected", of);
    /** @type {(outcome: RegExp) => number} */
    const calls = (outcome) =>
      period.sum("backend_calls_total", { ...of, outcome }) + period.sum("forwarded_calls_total", { ...of, outcome });
    return [
      of.service,
      html(
        "span",
        "",
        html("span", `badge ${tone}`, state),
        ejected > 0 && " ",
        ejected > 0 && html("span", "badge warn", `${ejected} ejected`),
      ),
      figure(period.sum("forwarded_calls_total", of)),
      figure(period.sum("backend_calls_total", of)),
      failures(calls(/^(error|timeout)$/)),
      failures(calls(/^refused$/), "warn"),
      failures(period.sum("breaker_refusals_total", of)),
      failures(calls(/^dropped$/), "warn"),
      figure(1000 * period.mean("backend_duration_seconds", of), " ms"),
    ];
  });
  const outcomes = ["Failed", "Refused", "Not sent", "Dropped"];
  const titles = ["Service", "Breaker", "Forwarded", "Lookups", ...outcomes, "Lookup time"];
  return table(titles, rows, "The file has no service.", 2);
}

/**
 * @param {Totals} period
 * @returns {HTMLElement}
 */
function resources(period) {
  const rows = period
    .groups(["batch_keys_count", "cache_lookups_total"], ["resource"])
    .map((of) => [
      of.resource,
      figure(period.mean("batch_keys", of)),
      figure(savedByBatching(period, of)),
      figure(period.sum("cache_lookups_total", { ...of, result: "hit" })),
      figure(period.sum("cache_lookups_total", { ...of, result: "stale" })),
      figure(hitRate(period, of), "%"),
    ]);
  return table(["Resource", "Keys a call", "Calls saved", "Hits", "Stale", "Hit rate"], rows, "No lookup yet.", 1);
}

/** @returns {void} */
function showTables() {
  const now = history[history.length - 1];
  const period = field("period").value === "minute" ? now.since(history[0]) : now;
  update(part("routes"), [routes(period)]);
  update(part("services"), [services(period, now)]);
  update(part("cache"), [resources(period)]);
}

/** @returns {Promise<Totals[]>} the samples that the gateway has kept, oldest first */
async function fetchHistory() {
  /** @type {{samples: {age: number, totals: string}[]}} */
  const { samples } = JSON.parse(await call("GET", "console/history"));
  const seconds = Date.now() / 1000;
  return samples.map(({ age, totals }) => Totals.parse(totals, seconds - age));
}

/**
 * Fetches the gateway's metrics, and shows them.
 * @param {string} started when the gateway started; its counters began at zero then
 * @returns {Promise<Totals>}
 */
export async function refreshTotals(started) {
  const gap = Date.now() / 1000 - (history.at(-1)?.seconds ?? 0);
  const earlier = started !== gatewayStarted || gap > LONGEST_GAP_SECONDS || gap < 0 ? await fetchHistory() : history;
  const now = Totals.parse(await call("GET", "console/totals"), Date.now() / 1000);
  // A rate over a moment says little. The one sample that is over a minute old is where the last minute begins.
  history = [...earlier.filter((totals, i) => i === 0 || now.seconds - totals.seconds >= 1), now].filter(
    (_, i, all) => i === all.length - 1 || now.seconds - all[i + 1].seconds < KEPT_SECONDS,
  );
  gatewayStarted = started;
  showTiles(true);
  showTables();
  return now;
}

/** @returns {void} */
export function forgetRates() {
  if (history.length > 0) {
    showTiles(false);
  }
}

part("period").addEventListener("change", showTables);
