// @ts-check
// What the routes file says of one resource: its lookups, and the relationships that leave it and lead to it.

import { button, counted, figure, html, table } from "./dom.js";

/**
 * @typedef {object} Relation
 * @property {string} name
 * @property {string} to
 * @property {boolean} many
 * @property {"forward" | "backward" | "junction" | "link"} kind
 * @property {string[]} [from] the fields that hold a reference's key, or that a link's URL is made from
 * @property {string[]} [key] the fields that a reference points at
 * @property {string} [through] the junction of a many-to-many
 */
/**
 * @typedef {object} Resource
 * @property {string} name
 * @property {string} service
 * @property {boolean} idPattern
 * @property {{millis: number, shared: boolean} | null} cache
 * @property {string[]} viewOf
 * @property {{by: string[], keys: number}[]} lookups
 * @property {Relation[]} relations
 */
/** @typedef {{name: string, returns: string | null, plugins: string[]}} Route */
/** @typedef {{services: string[], resources: Resource[], routes: Route[]}} Catalog */

const KINDS = { forward: "reference", backward: "reference, backward", junction: "many to many", link: "link" };

/**
 * @param {Relation} relation
 * @returns {string}
 */
export function labelOf(relation) {
  return relation.name + (relation.many ? "[]" : "");
}

/**
 * @param {string} owner the resource at which the relationship starts
 * @param {Relation} relation
 * @returns {string}
 */
function fieldsOf(owner, { kind, to, from = [], key = [], through }) {
  /** @type {(resource: string, fields: string[]) => string} */
  const of = (resource, fields) => fields.map((field) => `${resource}.${field}`).join(", ");
  const [holder, target] = kind === "backward" ? [to, owner] : [owner, to];
  return through ? `through ${through}` : [of(holder, from), of(target, key)].filter(Boolean).join(" → ");
}

/**
 * @param {Resource} resource
 * @param {Catalog} catalog
 * @returns {(string | false)[]}
 */
function factsOf({ name, service, lookups, cache, idPattern, viewOf }, catalog) {
  return [
    `Served by ${service}.`,
    ...lookups.map(({ by, keys }) => `Fetched by ${by.join(" and ")}, ${counted(keys, "key")} a call.`),
    cache
      ? `Cached for ${figure(cache.millis / 1000)} s, for ${cache.shared ? "all callers" : "each caller"}.`
      : "Not cached.",
    idPattern && "Any field that holds one of its ids can embed it.",
    ...viewOf.map((source) => `A view of ${source}.`),
    ...catalog.routes
      .filter((route) => route.returns === name)
      .map((route) => `Returned by ${route.name}, with ${route.plugins.join(", ") || "no plugin"}.`),
  ];
}

/**
 * @param {Resource} resource
 * @param {Catalog} catalog
 * @param {(name: string) => void} choose shows another resource
 * @returns {HTMLElement[]}
 */
export function describe(resource, catalog, choose) {
  /** @type {(owner: string, relation: Relation, other: string) => import("./dom.js").Child[]} */
  const row = (owner, relation, other) => [
    html("span", "", html("code", "", labelOf(relation)), " ", html("small", "", KINDS[relation.kind])),
    button(other, () => choose(other)),
    html("code", "", fieldsOf(owner, relation)),
  ];
  const outgoing = resource.relations.map((each) => row(resource.name, each, each.to));
  const incoming = catalog.resources.flatMap(({ name, relations }) =>
    relations.filter((each) => each.to === resource.name).map((each) => row(name, each, name)),
  );
  return [
    html("h3", "", resource.name),
    html("ul", "", ...factsOf(resource, catalog).map((fact) => fact && html("li", "", fact))),
    html("h3", "", "Outgoing"),
    html("div", "outgoing", table(["Relationship", "Leads to", "Fields"], outgoing, "No relationship starts here.", 3)),
    html("h3", "", "Incoming"),
    html("div", "incoming", table(["Relationship", "Starts at", "Fields"], incoming, "No relationship leads here.", 3)),
  ];
}
