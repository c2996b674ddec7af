// @ts-check

/** @typedef {Record<string, string>} Labels */
/** @typedef {{name: string, labels: Labels, value: number}} Sample */

/** The gateway's metrics at one moment, or their growth between two. */
export class Totals {
  /**
   * @param {Map<string, Sample>} samples by series
   * @param {number} seconds the moment, or the time between the two
   */
  constructor(samples, seconds) {
    this.samples = samples;
    this.seconds = seconds;
  }

  /**
   * @param {string} text in Prometheus's format
   * @param {number} seconds
   * @returns {Totals}
   */
  static parse(text, seconds) {
    /** @type {Map<string, Sample>} */
    const samples = new Map();
    for (const [, series, name, pairs, value] of text.matchAll(/^(inlay_(\w+)(\{.*\})?) (\S+)$/gm)) {
      const labels = [...(pairs ?? "").matchAll(/(\w+)="((?:\\.|[^"\\])*)"/g)].map(([, label, quoted]) => [
        label,
        quoted.replace(/\\(.)/g, (_, escaped) => (escaped === "n" ? "\n" : escaped)),
      ]);
      samples.set(series, { name, labels: Object.fromEntries(labels), value: Number(value) });
    }
    return new Totals(samples, seconds);
  }

  /**
   * @param {Totals} earlier
   * @returns {Totals}
   */
  since(earlier) {
    /** @type {Map<string, Sample>} */
    const grown = new Map();
    this.samples.forEach((sample, series) => {
      const before = earlier.samples.get(series)?.value ?? 0;
      // A counter begins at zero again if one reload removed its route or service and another brought it back.
      grown.set(series, { ...sample, value: sample.value < before ? sample.value : sample.value - before });
    });
    return new Totals(grown, this.seconds - earlier.seconds);
  }

  /**
   * @param {string} name without `inlay_`
   * @param {Record<string, string | RegExp>} wanted
   * @returns {number}
   */
  sum(name, wanted = {}) {
    let sum = 0;
    for (const sample of this.samples.values()) {
      const fits =
        sample.name === name &&
        Object.entries(wanted).every(([label, value]) =>
          typeof value === "string" ? sample.labels[label] === value : value.test(sample.labels[label]),
        );
      sum += fits ? sample.value : 0;
    }
    return sum;
  }

  /**
   * @param {string} histogram
   * @param {Labels} wanted
   * @returns {number}
   */
  mean(histogram, wanted) {
    return this.sum(`${histogram}_sum`, wanted) / this.sum(`${histogram}_count`, wanted);
  }

  /**
   * Each combination of these labels that one of the metrics has, sorted.
   * @param {string[]} names
   * @param {string[]} labels
   * @returns {Labels[]}
   */
  groups(names, labels) {
    const found = [...this.samples.values()]
      .filter((sample) => names.includes(sample.name))
      .map((sample) => JSON.stringify(Object.fromEntries(labels.map((label) => [label, sample.labels[label]]))));
    return [...new Set(found)].sort().map((group) => JSON.parse(group));
  }
}
