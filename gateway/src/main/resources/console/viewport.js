// @ts-check

/** @typedef {import("./layout.js").Point} Point */
/** @typedef {import("./layout.js").Size} Size */

const MAX_SCALE = 3;
const MIN_HEIGHT = 180;
/** A pointer that moves fewer pixels than this has clicked, not dragged. */
const DRAG_PIXELS = 4;

/** Fits, zooms and pans a drawing within its SVG element. */
export class Viewport {
  /**
   * @param {SVGElement} element it must be on the page
   * @param {Size} size the drawing's
   * @param {number} maxHeight the element's
   */
  constructor(element, size, maxHeight) {
    this.element = element;
    this.size = size;
    this.width = element.clientWidth || size.width;
    this.fitted = Math.min(1, this.width / size.width, maxHeight / size.height);
    this.height = Math.max(MIN_HEIGHT, size.height * this.fitted);
    this.scale = this.fitted;
    this.centre = { x: 0, y: 0 };
    element.style.height = `${this.height}px`;
    element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    element.addEventListener("pointerdown", (event) => event.isPrimary && event.button === 0 && this.drag(event));
    this.fit();
  }

  /** @returns {void} */
  fit() {
    this.show(this.fitted, this.centre);
  }

  /**
   * @param {number} factor
   * @param {Point} still the offset from the element's centre, in pixels, of the point that stays where it is
   * @returns {void}
   */
  zoom(factor, still = { x: 0, y: 0 }) {
    const scale = Math.min(MAX_SCALE, Math.max(this.fitted, this.scale * factor));
    const shift = 1 / this.scale - 1 / scale;
    this.show(scale, { x: this.centre.x + still.x * shift, y: this.centre.y + still.y * shift });
  }

  /**
   * Shows a part of the drawing, and never pans past its edges.
   * @param {number} scale
   * @param {Point} centre
   * @returns {void}
   */
  show(scale, centre) {
    /** @type {(wanted: number, seen: number, whole: number) => number} */
    const within = (wanted, seen, whole) =>
      seen >= whole ? whole / 2 : Math.min(whole - seen / 2, Math.max(seen / 2, wanted));
    const [width, height] = [this.width / scale, this.height / scale];
    this.scale = scale;
    this.centre = { x: within(centre.x, width, this.size.width), y: within(centre.y, height, this.size.height) };
    const box = [this.centre.x - width / 2, this.centre.y - height / 2, width, height];
    this.element.setAttribute("viewBox", box.join(" "));
    this.element.classList.toggle("zoomed", scale > this.fitted);
  }

  /**
   * A plain wheel scrolls the page. Browsers report a pinch on a touchpad as a wheel with Ctrl.
   * @param {WheelEvent} event
   * @returns {void}
   */
  wheel(event) {
    if (event.ctrlKey || event.metaKey) {
      event.preventDefault();
      const { left, top, width, height } = this.element.getBoundingClientRect();
      const still = { x: event.clientX - left - width / 2, y: event.clientY - top - height / 2 };
      this.zoom(Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 100), still);
    }
  }

  /**
   * @param {PointerEvent} start
   * @returns {void}
   */
  drag(start) {
    const from = this.centre;
    const ended = new AbortController();
    const options = { signal: ended.signal };
    /** @type {(event: PointerEvent) => void} */
    const move = (event) => {
      const [right, down] = [event.clientX - start.clientX, event.clientY - start.clientY];
      if (Math.hypot(right, down) >= DRAG_PIXELS) {
        // The capture also keeps the click at the drag's end from the box that it began on.
        this.element.setPointerCapture(start.pointerId);
        this.show(this.scale, { x: from.x - right / this.scale, y: from.y - down / this.scale });
      }
    };
    addEventListener("pointermove", move, options);
    addEventListener("pointerup", () => ended.abort(), options);
    addEventListener("pointercancel", () => ended.abort(), options);
  }
}
