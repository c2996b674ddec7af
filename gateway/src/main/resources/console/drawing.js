// @ts-check
// Draws some resources, and the references between them, as SVG.

import { svg } from "./dom.js";
import { layOut } from "./layout.js";
import { labelOf } from "./resource.js";

/** @typedef {import("./resource.js").Resource} Resource */
/** @typedef {import("./layout.js").Point} Point */
/** @typedef {import("./layout.js").Size} Size */
/** @typedef {{from: string, to: string, labels: string[]}} Edge `from` is the resource that holds the keys */

const HUES = 8;
const LINE_HEIGHT = 15;
const PADDING = 10;
const SMALL = "11.5px";
/** With more lines than this, labels would make the drawing too small to read, so each is a tooltip. */
const MOST_LABELLED = 24;
/** The share of a gap between ranks that a line's bend takes. With long bends, steep lines run together in its middle. */
const BEND = 0.2;

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/**
 * @param {string} text
 * @param {string} font its weight and size, as console.css has them
 * @returns {number}
 */
function widthOf(text, font) {
  ruler.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  return Math.ceil(ruler.measureText(text).width);
}

/**
 * A many-to-many has no edge of its own: it is the two that leave its junction.
 * @param {Resource[]} resources
 * @returns {Edge[]}
 */
export function edgesOf(resources) {
  /** @type {Map<string, Edge>} */
  const edges = new Map();
  /** @type {(from: string, to: string, label: string) => void} */
  const add = (from, to, label) => {
    const key = JSON.stringify([from, to]);
    edges.set(key, { from, to, labels: [...(edges.get(key)?.labels ?? []), label] });
  };
  for (const { name, relations, viewOf } of resources) {
    relations.filter(({ kind }) => kind === "forward" || kind === "link").forEach((r) => add(name, r.to, labelOf(r)));
    viewOf.forEach((source) => add(name, source, "view of"));
  }
  for (const { name, relations } of resources) {
    relations.filter(({ kind }) => kind === "backward").forEach((r) => add(r.to, name, `back: ${labelOf(r)}`));
  }
  return [...edges.values()];
}

/**
 * @param {Point[]} points in pairs, as a layout gives them
 * @returns {string} an SVG path
 */
function curve(points) {
  const horizontal = points[0].y === points[1].y;
  const steps = points.slice(1).map(({ x, y }, i) => {
    const from = points[i];
    const [dx, dy] = horizontal ? [BEND * (x - from.x), 0] : [0, BEND * (y - from.y)];
    const controls = `${from.x + dx},${from.y + dy} ${x - dx},${y - dy}`;
    return i % 2 === 0 ? `L${x},${y}` : `C${controls} ${x},${y}`;
  });
  return `M${points[0].x},${points[0].y}${steps.join("")}`;
}

/**
 * @param {Edge} edge
 * @param {string[]} shown the labels to print
 * @param {Point & {points: Point[]}} place
 * @returns {SVGElement}
 */
function line({ from, to, labels }, shown, { x, y, points }) {
  const top = y - (shown.length * LINE_HEIGHT) / 2;
  return svg(
    "g",
    { class: "edge", "data-from": from, "data-to": to },
    svg("title", {}, `${from} to ${to}: ${labels.join(", ")}`),
    svg("path", { d: curve(points), "marker-end": "url(#arrow)" }),
    ...shown.map((label, i) => svg("text", { x, y: top + (i + 0.75) * LINE_HEIGHT }, label)),
  );
}

/**
 * @param {Size & {name: string, traits: string[], hue: number}} box
 * @param {Point} centre
 * @returns {SVGElement}
 */
function node({ name, traits, hue, width, height }, centre) {
  const transform = `translate(${centre.x - width / 2},${centre.y - height / 2})`;
  return svg(
    "g",
    { class: `node hue${hue}`, transform, tabindex: 0, role: "button", "data-name": name },
    svg("rect", { width, height, rx: 7 }),
    svg("text", { class: "name", x: PADDING, y: 19 }, name),
    ...traits.map((trait, i) => svg("text", { class: "traits", x: PADDING, y: 19 + (i + 1) * LINE_HEIGHT }, trait)),
  );
}

/**
 * @param {Resource[]} resources
 * @param {Edge[]} edges
 * @param {string[]} services in the order that gives each its colour
 * @param {Size} space what the drawing should fit
 * @returns {{element: SVGElement, size: Size}}
 */
export function draw(resources, edges, services, space) {
  const detailed = edges.length <= MOST_LABELLED;
  const boxes = resources.map(({ name, service, cache, idPattern }) => {
    const own = edges.find(({ from, to }) => from === name && to === name)?.labels ?? [];
    const facts = [service, cache && "cached", idPattern && "by id"].filter(Boolean).join(" · ");
    const traits = detailed ? [facts, ...own.map((label) => `↻ ${label}`)] : [];
    const width = Math.max(widthOf(name, "600 14px"), ...traits.map((text) => widthOf(text, SMALL))) + 2 * PADDING;
    return { name, traits, hue: services.indexOf(service) % HUES, width, height: 28 + traits.length * LINE_HEIGHT };
  });
  const lines = edges
    .filter(({ from, to }) => from !== to)
    .map((edge) => {
      const shown = detailed ? edge.labels : [];
      const width = Math.max(0, ...shown.map((label) => widthOf(label, SMALL) + 6));
      return { ...edge, shown, width, height: shown.length * LINE_HEIGHT };
    });
  const layout = layOut(boxes, lines, space);
  const arrow = { id: "arrow", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, orient: "auto" };
  const element = svg(
    "svg",
    {},
    svg("marker", { ...arrow, markerUnits: "userSpaceOnUse" }, svg("path", { d: "M0,0L8,4L0,8z" })),
    ...lines.map((edge, i) => line(edge, edge.shown, layout.lines[i])),
    ...boxes.map((box, i) => node(box, layout.boxes[i])),
  );
  return { element, size: layout.size };
}
