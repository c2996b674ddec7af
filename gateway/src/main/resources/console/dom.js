// @ts-check
// All that the page shows is made here, from text nodes, so nothing that a service or caller wrote becomes markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Child[]} children
 * @returns {T}
 */
export function fill(element, children) {
  element.replaceChildren();
  for (const child of children) {
    if (child) {
      element.append(child);
    }
  }
  return element;
}

/**
 * Makes an element show these children, as `fill` does, but keeps every node that it can. Selected text, focus and
 * scroll positions therefore outlast a refresh. Elements are matched by their `data-key`, or else by their order.
 * @param {Element} element
 * @param {Child[]} children they must have no listeners, since an older node may stand in for each
 * @returns {void}
 */
export function update(element, children) {
  merge(element, fill(document.createElement("div"), children));
}

/**
 * @param {Node} node
 * @returns {string}
 */
function identity(node) {
  return `${node.nodeName} ${node instanceof Element ? node.getAttribute("data-key") : ""}`;
}

/**
 * @param {Element} shown
 * @param {Element} wanted
 * @returns {void}
 */
function merge(shown, wanted) {
  const spare = [...shown.childNodes];
  const nodes = [...wanted.childNodes].map((node) => {
    const at = spare.findIndex((other) => identity(other) === identity(node));
    return at < 0 ? node : adapt(spare.splice(at, 1)[0], node);
  });
  spare.forEach((node) => node.remove());
  nodes.forEach((node, i) => shown.childNodes[i] !== node && shown.insertBefore(node, shown.childNodes[i] ?? null));
}

/**
 * @param {ChildNode} shown
 * @param {ChildNode} wanted
 * @returns {ChildNode} the shown node, changed to look like the wanted one
 */
function adapt(shown, wanted) {
  if (shown instanceof Element && wanted instanceof Element) {
    shown.getAttributeNames().forEach((name) => wanted.hasAttribute(name) || shown.removeAttribute(name));
    [...wanted.attributes].forEach(({ name, value }) => shown.setAttribute(name, value));
    merge(shown, wanted);
  } else if (shown.nodeValue !== wanted.nodeValue) {
    shown.nodeValue = wanted.nodeValue;
  }
  return shown;
}

/**
 * @template {HTMLElement} T
 * @param {string} key what `update` knows the element by
 * @param {T} element
 * @returns {T}
 */
export function keyed(key, element) {
  element.dataset.key = key;
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} classes
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function html(tag, classes = "", ...children) {
  const element = document.createElement(tag);
  if (classes) {
    element.className = classes;
  }
  return fill(element, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {...Child} children
 * @returns {SVGElement}
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, String(value)));
  return fill(element, children);
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} id
 * @returns {HTMLInputElement}
 */
export function field(id) {
  return /** @type {HTMLInputElement} */ (part(id));
}

/**
 * Shows a message in a notice, or hides the notice if there is none.
 * @param {string} id
 * @param {string} message
 * @returns {void}
 */
export function notify(id, message) {
  update(part(id), [message]);
  part(id).hidden = !message;
}

/**
 * @param {string} label
 * @param {() => void} action
 * @returns {HTMLButtonElement}
 */
export function button(label, action) {
  const element = html("button", "", label);
  element.type = "button";
  element.addEventListener("click", action);
  return element;
}

/**
 * @param {string[]} titles
 * @param {Child[][]} rows
 * @param {string} none what to say where there are no rows
 * @param {number} texts how many columns hold text; the rest hold figures
 * @param {number} keys how many columns identify a row
 * @returns {HTMLElement}
 */
export function table(titles, rows, none, texts, keys = 1) {
  /** @type {(cells: Child[]) => string} */
  const keyOf = (cells) => JSON.stringify(cells.slice(0, keys).map((c) => (c instanceof Node ? c.textContent : c)));
  /** @type {(tag: "th" | "td", cells: Child[]) => HTMLElement} */
  const row = (tag, cells) => html("tr", "", ...cells.map((cell, i) => html(tag, i < texts ? "" : "figure", cell)));
  return rows.length === 0
    ? html("p", "quiet", none)
    : html(
        "table",
        "",
        html("thead", "", row("th", titles)),
        html("tbody", "", ...rows.map((cells) => keyed(keyOf(cells), row("td", cells)))),
      );
}

/**
 * A figure as people read it; a dash for the mean of nothing.
 * @param {number} value
 * @param {string} unit
 * @returns {string}
 */
export function figure(value, unit = "") {
  return Number.isFinite(value)
    ? value.toLocaleString("en", { maximumFractionDigits: value < 100 ? 1 : 0 }) + unit
    : "–";
}

/**
 * @param {number} count
 * @param {string} noun
 * @returns {string}
 */
export function counted(count, noun) {
  return `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * A moment in the reader's time zone. The date is left out if it is today's.
 * @param {string | number} moment in ISO 8601, or in milliseconds since 1970
 * @returns {string}
 */
export function clock(moment) {
  const date = new Date(moment);
  return date.toDateString() === new Date().toDateString() ? date.toLocaleTimeString() : date.toLocaleString();
}
