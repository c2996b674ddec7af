// @ts-check
// The compound writes that are running, or that an operator must look at.

import { call, reason } from "./admin.js";
import { clock, counted, html, keyed, part, update } from "./dom.js";
import { warn } from "./warnings.js";

/**
 * @typedef {object} Step
 * @property {string} method
 * @property {string} service
 * @property {string} target
 * @property {string} state
 * @property {{id: string}} [created]
 * @property {string} [note]
 */
/**
 * @typedef {object} Transaction
 * @property {string} id
 * @property {string} state
 * @property {boolean} active whether the gateway is still working on it
 * @property {string} began
 * @property {string} [request]
 * @property {string} [cause]
 * @property {Step[]} steps
 */

/** A journal that is down takes longer to say so than the gateway takes for its other calls. */
const TIMEOUT_MILLIS = 15_000;

/** @type {Transaction[]} */
let listed = [];
let asking = false;

/**
 * @param {Step} step
 * @returns {HTMLElement}
 */
function item({ method, service, target, state, created, note }) {
  const remarks = [created && `created ${created.id}`, note].filter(Boolean).join("; ");
  const what = html("code", "", html("b", "", service), ` ${method} ${target}`);
  return html("li", "", what, " ", html("span", "badge", state), " ", html("small", "", remarks));
}

/**
 * @param {Transaction} transaction
 * @returns {string} what dismissing it gives up
 */
function consequence({ id, state, active }) {
  if (state === "rollback-pending") {
    return (
      `The gateway is still trying to undo transaction ${id}. Dismissing it ENDS THAT UNDO for good: ` +
      "what it wrote stays in the services until you remove it yourself. Dismiss it anyway?"
    );
  }
  const work = active ? " The gateway is still working on it, and dismissing it ends that work and any undo." : "";
  return `Forget transaction ${id}? What it left in the services stays there.${work}`;
}

/**
 * @param {Transaction} transaction
 * @returns {HTMLElement}
 */
function entry({ id, state, began, request, cause, steps }) {
  const tone = state === "running" ? "info" : state === "rollback-pending" ? "warn" : "bad";
  return keyed(
    id,
    html(
      "article",
      "",
      html("div", "", html("code", "", id), html("p", "", request), html("p", "quiet", `began ${clock(began)}`)),
      html("div", "", html("span", `badge ${tone}`, state), html("p", "quiet", cause)),
      html("ol", "", ...steps.map(item)),
      state !== "running" && html("button", "", "Dismiss"),
    ),
  );
}

/** @returns {import("./warnings.js").Warning[]} one for each state but `running`, which is no cause for concern */
function warnings() {
  const states = new Set(listed.map(({ state }) => state).filter((state) => state !== "running"));
  return [...states].sort().map((state) => {
    const count = listed.filter((each) => each.state === state).length;
    const pending = state === "rollback-pending";
    const advice = pending ? "The undo is being retried." : "An operator is needed.";
    return {
      tone: pending ? "warn" : "bad",
      text: `${counted(count, "unfinished write")}: ${state}. ${advice}`,
      section: "transactions",
    };
  });
}

/** @returns {Promise<void>} */
export async function showTransactions() {
  if (asking) {
    return;
  }
  asking = true;
  try {
    listed = JSON.parse(await call("GET", "transactions", undefined, TIMEOUT_MILLIS));
    update(part("transactions"), listed.length > 0 ? listed.map(entry) : [html("p", "quiet", "None.")]);
    warn("writes", warnings());
  } catch (failure) {
    update(part("transactions"), [html("p", "bad", reason(failure))]);
    warn("writes", [{ tone: "bad", text: `Unfinished writes cannot be listed. ${reason(failure)}` }]);
  } finally {
    asking = false;
  }
}

part("transactions").addEventListener("click", ({ target }) => {
  const id = target instanceof HTMLButtonElement && target.closest("article")?.dataset.key;
  const transaction = listed.find((each) => each.id === id);
  if (transaction && confirm(consequence(transaction))) {
    call("DELETE", `transactions/${encodeURIComponent(transaction.id)}`).then(showTransactions, (failure) =>
      alert(reason(failure)),
    );
  }
});
