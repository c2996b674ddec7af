// @ts-check
// Asks the gateway how it is, again and again, and hands each part of the page what it shows.

import { Refused, call, hasToken, keepToken, reason } from "./admin.js";
import { clock, field, notify, part, update } from "./dom.js";
import { drawGraph } from "./graph.js";
import { forgetRates, refreshTotals } from "./live.js";
import { offerExamples } from "./playground.js";
import { showTransactions } from "./transactions.js";
import { showFileStatus, warnOfServices } from "./warnings.js";

const POLL_MILLIS = 1500;
/** The gateway plans the examples when it is asked for the catalog, which takes a while for a large file. */
const CATALOG_TIMEOUT_MILLIS = 15_000;

/** When the file that the graph shows was loaded. */
let drawn = "";
let lastHeard = 0;

/**
 * @param {"live" | "locked" | "refused" | "offline"} state
 * @returns {void}
 */
function enter(state) {
  update(part("connection"), [state]);
  document.body.classList.toggle("offline", state === "offline");
  part("loaded").hidden = state !== "live";
  part("connection").className = `badge ${state === "live" ? "good" : state === "locked" ? "warn" : "bad"}`;
  part("unlock").hidden = state !== "locked";
  part("lock").hidden = !hasToken();
  // What was last seen of a gateway that has gone away is still worth reading.
  part("console").hidden = state === "offline" ? part("console").hidden : state !== "live";
}

/** @returns {Promise<void>} */
async function refresh() {
  /** @type {import("./warnings.js").FileStatus} */
  const status = JSON.parse(await call("GET", "console/status"));
  warnOfServices(await refreshTotals(status.started));
  showFileStatus(status);
  lastHeard = Date.now();
  enter("live");
  notify("trouble", "");
  if (status.loaded !== drawn) {
    const catalog = JSON.parse(await call("GET", "console/catalog", undefined, CATALOG_TIMEOUT_MILLIS));
    drawn = status.loaded;
    offerExamples(catalog.examples);
    drawGraph(catalog);
  }
  // Not awaited: a slow journal must not stop the figures.
  showTransactions();
}

/** @returns {Promise<void>} */
async function poll() {
  try {
    await refresh();
  } catch (failure) {
    const status = failure instanceof Refused ? failure.status : 0;
    if (status === 401) {
      part("wrong").textContent = hasToken() ? "That is not the token." : "";
      keepToken(null);
      notify("trouble", "");
      enter("locked");
      field("token").focus();
      return;
    }
    enter(status === 403 ? "refused" : "offline");
    forgetRates();
    const isStale = lastHeard > 0 && status !== 403;
    notify("trouble", reason(failure) + (isStale ? ` This page shows it as it was at ${clock(lastHeard)}.` : ""));
  }
  // A tab that nobody looks at gets no animation frames, and so asks for nothing.
  setTimeout(() => requestAnimationFrame(poll), POLL_MILLIS);
}

part("unlock").addEventListener("submit", (event) => {
  event.preventDefault();
  keepToken(field("token").value.trim());
  field("token").value = "";
  part("unlock").hidden = true;
  poll();
});

part("lock").addEventListener("click", () => {
  keepToken(null);
  location.reload();
});

poll();
