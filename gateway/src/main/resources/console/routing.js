// @ts-check
// Keeps lines clear of boxes and labels. dagre gives each line a free point in every rank that it crosses, but a line
// that went straight from point to point could pass behind a box, and would then seem to end there. So a line crosses
// each rank at a right angle, bends only between ranks, and meets a box at a point of its own.

/** @typedef {import("./layout.js").Point} Point */
/** @typedef {Point & import("./layout.js").Size} Placed a box or a label, by its centre */
/** @typedef {Placed & {points: Point[], ends: Placed[]}} Line as dagre placed it, with its two boxes */

/** How far a line runs straight beyond the rank of its box, which leaves room for an arrowhead. */
const STUB = 6;

/**
 * @param {Line[]} lines
 * @param {"LR" | "TB"} direction
 * @returns {import("./layout.js").Layout["lines"]}
 */
export function route(lines, direction) {
  /** @type {["x" | "y", "x" | "y", "width" | "height", "width" | "height"]} */
  const [along, across, depth, breadth] =
    direction === "LR" ? ["x", "y", "width", "height"] : ["y", "x", "height", "width"];
  /** @type {(a: number, b: number) => Point} */
  const point = (a, b) => (direction === "LR" ? { x: a, y: b } : { x: b, y: a });

  /** @type {Map<number, number>} half the depth of each rank that holds a box or a label, by its middle */
  const ranks = new Map();
  for (const each of lines.flatMap((line) => (line.width > 0 ? [line, ...line.ends] : line.ends))) {
    ranks.set(each[along], Math.max(ranks.get(each[along]) ?? 0, each[depth] / 2));
  }
  /** @type {(at: Point) => number} */
  const half = (at) => ranks.get(at[along]) ?? 0;
  const stops = lines.map(({ points, ends }) => [
    ends[0],
    ...points.slice(1, -1).filter((each) => ranks.has(each[along])),
    ends[1],
  ]);
  const exits = lines.flatMap(({ ends }, i) => [
    { box: ends[0], next: stops[i][1] },
    { box: ends[1], next: stops[i][stops[i].length - 2] },
  ]);

  /** @type {(exit: {box: Placed, next: Point}) => Point[]} from the box's side to the edge of its rank */
  const leave = (exit) => {
    const { box } = exit;
    /** @type {(next: Point) => number} */
    const sideOf = (next) => Math.sign(next[along] - box[along]);
    const side = sideOf(exit.next);
    const sharing = exits
      .filter((other) => other.box === box && sideOf(other.next) === side)
      .sort((a, b) => a.next[across] - b.next[across]);
    const port = box[across] + box[breadth] * ((sharing.indexOf(exit) + 1) / (sharing.length + 1) - 0.5);
    return [point(box[along] + (side * box[depth]) / 2, port), point(box[along] + side * (half(box) + STUB), port)];
  };

  return lines.map(({ x = 0, y = 0, ends }, i) => {
    const side = Math.sign(ends[1][along] - ends[0][along]);
    const crossings = stops[i]
      .slice(1, -1)
      .flatMap((stop) => [-side, side].map((way) => point(stop[along] + way * half(stop), stop[across])));
    return { x, y, points: [...leave(exits[2 * i]), ...crossings, ...leave(exits[2 * i + 1]).reverse()] };
  });
}
