// @ts-check
// Places boxes, lines and labels with dagre, which index.html loads as a plain script.

import { route } from "./routing.js";

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {Size & {name: string}} Box */
/** @typedef {Size & {from: string, to: string}} Line its size is that of its label */
/**
 * @typedef {object} Layout the points are centres, in the order in which the boxes and lines were given
 * @property {Size} size
 * @property {Point[]} boxes
 * @property {(Point & {points: Point[]})[]} lines each with the place of its label. Its points come in pairs: the
 *   line runs straight between the two of a pair, and bends on the way to the next pair
 */

const dagre = /** @type {any} */ (globalThis).dagre;
const MARGIN = 14;
const GAP = 24;
/** How much larger a drawing must come out from top to bottom, to be preferred to one from left to right. */
const TURN_GAIN = 1.15;

/**
 * Lays out boxes that are all connected.
 * @param {Box[]} boxes
 * @param {Line[]} lines
 * @param {"LR" | "TB"} rankdir
 * @returns {Layout}
 */
function layOutGroup(boxes, lines, rankdir) {
  // Boxes go by number, because dagre keeps names as the keys of plain objects.
  const ids = new Map(boxes.map(({ name }, i) => [name, `n${i}`]));
  const graph = new dagre.graphlib.Graph().setGraph({
    rankdir,
    acyclicer: "greedy",
    nodesep: 16,
    edgesep: 9,
    ranksep: 60,
  });
  boxes.forEach(({ name, width, height }) => graph.setNode(ids.get(name), { width, height }));
  lines.forEach(({ from, to, width, height }) =>
    graph.setEdge(ids.get(from), ids.get(to), { width, height, labelpos: "c" }),
  );
  dagre.layout(graph);
  const placed = route(
    lines.map(({ from, to }) => ({
      ...graph.edge(ids.get(from), ids.get(to)),
      ends: [graph.node(ids.get(from)), graph.node(ids.get(to))],
    })),
    rankdir,
  );
  // The size that dagre gives leaves out lines that have no label.
  const points = placed.flatMap((line) => line.points);
  const left = Math.min(0, ...points.map(({ x }) => x));
  const top = Math.min(0, ...points.map(({ y }) => y));
  const size = {
    width: Math.max(graph.graph().width, ...points.map(({ x }) => x)) - left,
    height: Math.max(graph.graph().height, ...points.map(({ y }) => y)) - top,
  };
  return moved({ size, boxes: boxes.map(({ name }) => graph.node(ids.get(name))), lines: placed }, -left, -top);
}

/**
 * @param {Layout} layout
 * @param {number} right
 * @param {number} down
 * @returns {Layout}
 */
function moved({ size, boxes, lines }, right, down) {
  /** @type {(point: Point) => Point} */
  const move = ({ x, y }) => ({ x: x + right, y: y + down });
  return {
    size,
    boxes: boxes.map(move),
    lines: lines.map((line) => ({ ...move(line), points: line.points.map(move) })),
  };
}

/**
 * @param {Box[]} boxes
 * @param {Line[]} lines
 * @returns {Box[][]} the groups that no line joins, largest first
 */
function groupsOf(boxes, lines) {
  const groups = new Map(boxes.map((box) => [box.name, [box]]));
  for (const { from, to } of lines) {
    const joined = [...new Set([...(groups.get(from) ?? []), ...(groups.get(to) ?? [])])];
    joined.forEach(({ name }) => groups.set(name, joined));
  }
  return [...new Set(groups.values())].sort((a, b) => b.length - a.length);
}

/**
 * Lays out each connected group in the direction that suits the space, and sets the groups in rows.
 * @param {Box[]} boxes
 * @param {Line[]} lines at most one from any box to another, and none from a box to itself
 * @param {Size} space
 * @returns {Layout}
 */
export function layOut(boxes, lines, space) {
  /** @type {(layout: Layout) => number} */
  const scale = ({ size }) => Math.min(1, space.width / size.width, space.height / size.height);
  const groups = groupsOf(boxes, lines).map((members) => {
    const own = lines.filter((line) => members.some(({ name }) => name === line.from));
    const across = layOutGroup(members, own, "LR");
    const down = scale(across) * TURN_GAIN < 1 ? layOutGroup(members, own, "TB") : across;
    return { members, own, layout: scale(down) > scale(across) * TURN_GAIN ? down : across };
  });
  const area = groups.reduce((sum, { layout: { size } }) => sum + (size.width + GAP) * (size.height + GAP), 0);
  const rowWidth = Math.max(
    space.width - 2 * MARGIN,
    Math.sqrt((area * space.width) / space.height),
    ...groups.map(({ layout }) => layout.size.width),
  );
  /** @type {Layout} */
  const whole = { size: { width: 0, height: 0 }, boxes: [], lines: [] };
  let [x, y, bottom] = [0, 0, 0];
  for (const { members, own, layout } of groups) {
    if (x + layout.size.width > rowWidth) {
      [x, y] = [0, bottom + GAP];
    }
    const placed = moved(layout, x + MARGIN, y + MARGIN);
    members.forEach((box, i) => (whole.boxes[boxes.indexOf(box)] = placed.boxes[i]));
    own.forEach((line, i) => (whole.lines[lines.indexOf(line)] = placed.lines[i]));
    bottom = Math.max(bottom, y + layout.size.height);
    whole.size = { width: Math.max(whole.size.width, x + layout.size.width + 2 * MARGIN), height: bottom + 2 * MARGIN };
    x += layout.size.width + GAP;
  }
  return whole;
}
