// @ts-check
// The graph of resources: all of them, or one with its neighbours and its tables.

import { button, field, fill, html, part } from "./dom.js";
import { draw, edgesOf } from "./drawing.js";
import { describe } from "./resource.js";
import { Viewport } from "./viewport.js";

/** @typedef {import("./resource.js").Catalog} Catalog */
/** @typedef {import("./resource.js").Resource} Resource */

const ZOOM_STEP = 1.4;
const MAX_HEIGHT = 860;
const MOST_MATCHES = 12;

/** @type {Catalog} */
let catalog = { services: [], resources: [], routes: [] };
/** @type {string | undefined} */
let chosen;
/** @type {Viewport | undefined} */
let viewport;
let drawnWidth = 0;

/**
 * @param {string | undefined} name the resource to show with its neighbours; none for the whole graph
 * @returns {void}
 */
function choose(name) {
  chosen = name;
  field("search").value = "";
  redraw();
  part("map").scrollIntoView({ block: "nearest" });
}

/** @returns {void} */
function redraw() {
  const resource = catalog.resources.find(({ name }) => name === chosen);
  chosen = resource?.name;
  part("resource").hidden = part("show-all").hidden = !resource;
  fill(part("resource"), resource ? describe(resource, catalog, choose) : []);
  drawnWidth = part("map").clientWidth;
  if (catalog.resources.length === 0) {
    fill(part("graph"), [html("p", "quiet", "The file has no resource.")]);
    return;
  }
  const edges = edgesOf(catalog.resources).filter(({ from, to }) => !resource || from === chosen || to === chosen);
  const near = new Set([chosen, ...edges.flatMap(({ from, to }) => [from, to])]);
  const resources = catalog.resources.filter(({ name }) => !resource || near.has(name));
  const space = { width: part("graph").clientWidth, height: Math.min(MAX_HEIGHT, 0.85 * innerHeight) };
  const { element, size } = draw(resources, edges, catalog.services, space);
  fill(part("graph"), [element]);
  viewport = new Viewport(element, size, space.height);
  search();
}

/**
 * @param {Resource} resource
 * @param {string} wanted in lower case
 * @returns {number} 0 for the best kind of match, and -1 for none
 */
function rank({ name, service, relations }, wanted) {
  const fields = relations.flatMap(({ kind, from = [] }) => (kind === "backward" ? [] : from));
  const others = [service, ...relations.map((each) => each.name), ...fields];
  return [
    name.toLowerCase() === wanted,
    name.toLowerCase().includes(wanted),
    others.some((text) => text.toLowerCase().includes(wanted)),
  ].indexOf(true);
}

/**
 * Lists the resources that match what was typed, and fades the others.
 * @returns {string[]} their names, best first
 */
function search() {
  const wanted = field("search").value.trim().toLowerCase();
  const names = catalog.resources
    .filter((resource) => wanted && rank(resource, wanted) >= 0)
    .sort((a, b) => rank(a, wanted) - rank(b, wanted))
    .map(({ name }) => name);
  fill(part("matches"), [
    ...names.slice(0, MOST_MATCHES).map((name) => button(name, () => choose(name))),
    names.length > MOST_MATCHES && html("small", "", `and ${names.length - MOST_MATCHES} more`),
    wanted && names.length === 0 && html("small", "", "No resource matches."),
  ]);
  for (const each of part("graph").querySelectorAll("g")) {
    each.classList.toggle("faded", wanted !== "" && !names.includes(each.dataset.name ?? ""));
    each.classList.toggle("chosen", chosen !== undefined && each.dataset.name === chosen);
  }
  return names;
}

/**
 * @param {Event} event
 * @returns {string | undefined} the resource on whose box it happened
 */
function nameAt({ target }) {
  return (target instanceof Element && target.closest(".node")?.getAttribute("data-name")) || undefined;
}

/**
 * Highlights the lines of the box that is pointed at, so that each can be followed through crossings.
 * @param {string | undefined} name
 * @returns {void}
 */
function trace(name) {
  for (const each of part("graph").querySelectorAll("g")) {
    each.classList.toggle("near", name !== undefined && [each.dataset.from, each.dataset.to].includes(name));
  }
}

/**
 * @param {Catalog} next
 * @returns {void}
 */
export function drawGraph(next) {
  catalog = next;
  redraw();
}

part("graph").addEventListener("click", (event) => nameAt(event) && choose(nameAt(event)));
part("graph").addEventListener("keydown", (event) => event.key === "Enter" && nameAt(event) && choose(nameAt(event)));
part("graph").addEventListener("pointerover", (event) => trace(nameAt(event)));
part("graph").addEventListener("focusin", (event) => trace(nameAt(event)));
part("graph").addEventListener("pointerleave", () => trace(undefined));
part("search").addEventListener("input", search);
part("search").addEventListener("keydown", (event) => event.key === "Enter" && search()[0] && choose(search()[0]));
part("show-all").addEventListener("click", () => choose(undefined));
part("zoom-in").addEventListener("click", () => viewport?.zoom(ZOOM_STEP));
part("zoom-out").addEventListener("click", () => viewport?.zoom(1 / ZOOM_STEP));
part("fit").addEventListener("click", () => viewport?.fit());
addEventListener("resize", () => part("map").clientWidth > 0 && part("map").clientWidth !== drawnWidth && redraw());
