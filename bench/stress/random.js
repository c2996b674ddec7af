// Random choices that a seed repeats.
import { createHash } from 'node:crypto';

export class Random {
  /** @param {string} seed */
  constructor(seed) {
    this.state = createHash('sha1').update(seed).digest().readUInt32LE() || 1;
  }

  /**
   * A whole number from 0 up to, but without, the bound.
   * @param {number} bound
   */
  below(bound) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * bound);
  }

  /**
   * A whole number from 1 to the most, where each order of magnitude is as likely as the next.
   * @param {number} most
   */
  size(most) {
    return Math.round(most ** (this.below(1001) / 1000));
  }

  /** @param {number} percent */
  chance(percent) {
    return this.below(100) < percent;
  }

  /**
   * @template T
   * @param {readonly T[]} choices
   */
  pick(choices) {
    return choices[this.below(choices.length)];
  }

  /**
   * @template T
   * @param {number} count
   * @param {(n: number) => T} make
   */
  times(count, make) {
    return Array.from({ length: count }, (_, n) => make(n));
  }
}
