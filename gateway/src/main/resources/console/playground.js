// @ts-check
// Type a request; see its plan, its calls and its response.

import { Refused, call, reason } from "./admin.js";
import { button, counted, field, fill, html, notify, part } from "./dom.js";
import { indented } from "./json.js";
import { waterfall } from "./waterfall.js";

/** @typedef {{route: string, plugin: string, forward: string, levels: string[][], notes: string[]}} Plan */
/** @typedef {{status: number, headers: string[][], body: string | null, bytes: number, cut: string | null}} Answer */
/**
 * @typedef {object} Result
 * @property {Plan} [plan]
 * @property {{status: number, detail: string}} [refusal] in place of a plan
 * @property {Answer} [answer]
 * @property {import("./waterfall.js").Call[]} [calls]
 * @property {import("./waterfall.js").Shared[]} [shared]
 * @property {import("./waterfall.js").Cached[]} [cached]
 * @property {import("./waterfall.js").Summary} [summary]
 */

/** Any other header may be a credential, so its value is typed as a password is. */
const HARMLESS = /^(accept(-\w+)?|cache-control|content-type|host|if-[\w-]+|prefer|range(-unit)?)$/i;
const NOTABLE = /^inlay-(partial|stale)$/i;

/** Only one request runs at a time, so a write's result is never replaced before it has been shown. */
let running = false;

/** @returns {void} */
function addHeader() {
  const name = Object.assign(html("input", "name"), { placeholder: "Header", ariaLabel: "Header", spellcheck: false });
  const value = Object.assign(html("input", "value"), { placeholder: "Value", ariaLabel: "Value", type: "password" });
  value.setAttribute("autocomplete", "off");
  name.addEventListener("input", () => (value.type = HARMLESS.test(name.value.trim()) ? "text" : "password"));
  const line = html("div", "line", name, value);
  line.append(button("Remove", () => line.remove()));
  part("headers").append(line);
  name.focus();
}

/** @returns {void} */
function offerBody() {
  part("body").hidden = ["GET", "HEAD", "OPTIONS"].includes(field("method").value);
}

/** @returns {{method: string, url: string, headers: string[][], body: string}} */
function typed() {
  return {
    method: field("method").value,
    url: field("url").value,
    headers: [...part("headers").children]
      .map((line) => [...line.querySelectorAll("input")].map((input) => input.value))
      .filter((pair) => pair.some(Boolean)),
    body: part("body").hidden ? "" : field("body").value,
  };
}

/**
 * @param {Plan} plan
 * @returns {HTMLElement[]}
 */
function planOf(plan) {
  const stages = [
    ["forward", plan.forward],
    ...plan.levels.map((lookups, i) => [`level ${i + 1}`, ...lookups]),
    ...plan.notes.map((note) => ["note", note]),
  ];
  const terms = stages.flatMap(([stage, ...lines]) => [
    html("dt", "quiet", stage),
    ...lines.map((line) => html("dd", "", html("code", "", line))),
  ]);
  const how = plan.plugin ? `plugin ${plan.plugin}` : "streamed as it is";
  return [html("h3", "", "Plan ", html("small", "", `route ${plan.route}, ${how}`)), html("dl", "", ...terms)];
}

/**
 * @param {Answer} answer
 * @returns {import("./dom.js").Child[]}
 */
function answerOf(answer) {
  const tone = answer.status < 400 ? "good" : answer.status < 500 ? "warn" : "bad";
  const lines = answer.headers.map(([name, value]) => `${name}: ${value}`);
  const notable = lines.filter((_, i) => NOTABLE.test(answer.headers[i][0]));
  return [
    html(
      "h3",
      "",
      "Response ",
      html("span", `badge ${tone}`, String(answer.status)),
      " ",
      html("small", "", counted(answer.bytes, "byte")),
    ),
    ...[...notable, answer.cut].map((warning) => warning && html("p", "warn", warning)),
    html("details", "", html("summary", "quiet", counted(lines.length, "header")), html("pre", "", lines.join("\n"))),
    answer.body === null ? html("p", "quiet", "The body is not plain text.") : answer.body && indented(answer.body),
  ];
}

/**
 * @param {Result} result
 * @returns {void}
 */
function show({ plan, refusal, answer, calls = [], shared = [], cached = [], summary }) {
  notify("refusal", refusal ? `The gateway refuses this with ${refusal.status}: ${refusal.detail}` : "");
  fill(part("plan"), plan ? planOf(plan) : []);
  fill(part("waterfall"), summary ? waterfall(calls, shared, cached, summary) : []);
  fill(part("answer"), answer ? answerOf(answer) : []);
}

/**
 * @param {"send" | "explain"} action
 * @returns {Promise<void>}
 */
async function run(action) {
  if (running) {
    return;
  }
  const request = typed();
  /** @type {(label: string) => void} */
  const head = (label) => {
    fill(part("request"), [html("span", "quiet", label), " ", html("code", "", `${request.method} ${request.url}`)]);
  };
  setRunning(true);
  head(action === "send" ? "Sending" : "Explaining");
  show({});
  try {
    show(JSON.parse(await call("POST", `console/${action}`, request)));
  } catch (failure) {
    const unknown = action === "send" && failure instanceof Refused && failure.status === 0;
    notify("refusal", reason(failure) + (unknown ? " The request may have been carried out." : ""));
  } finally {
    head("Result of");
    setRunning(false);
  }
}

/**
 * @param {boolean} value
 * @returns {void}
 */
function setRunning(value) {
  running = value;
  field("send").disabled = field("explain").disabled = value;
  part("examples")
    .querySelectorAll("button")
    .forEach((example) => (example.disabled = value));
}

/**
 * @param {string[]} examples
 * @returns {void}
 */
export function offerExamples(examples) {
  /** @type {(url: string) => void} */
  const take = (url) => {
    field("method").value = "GET";
    field("url").value = url;
    offerBody();
    run("send");
  };
  fill(
    part("examples"),
    examples.map((url) => button(url, () => take(url))),
  );
  setRunning(running);
}

part("add-header").addEventListener("click", addHeader);
part("method").addEventListener("change", offerBody);
// A quick write is over before the second click of a double click, or before a held Enter key repeats.
part("send").addEventListener("click", (event) => event.detail > 1 && event.preventDefault());
part("trial").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.repeat && event.target !== part("body")) {
    event.preventDefault();
  }
});
part("trial").addEventListener("submit", (event) => {
  event.preventDefault();
  run(event.submitter?.id === "explain" ? "explain" : "send");
});
offerBody();
