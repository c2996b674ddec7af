// Makes random queries for the resources of graphs.yaml. Most are modest, and some are as costly as the limits allow.

/** @typedef {import('./random.js').Random} Random */
/** @typedef {'people' | 'teams' | 'clubs'} Table */

/** @type {Record<Table, Record<string, Table>>} each resource's relationships, and where they lead */
const RELATIONS = {
  people: { team: 'teams', friends: 'people', clubs: 'clubs' },
  teams: { parent: 'teams', people: 'people' },
  clubs: { members: 'people' },
};

/** @type {Record<Table, Record<string, Table>>} the same for the fields that hold IDs */
const FIELDS = {
  people: { team_id: 'teams', friend_ids: 'people' },
  teams: { parent_id: 'teams' },
  clubs: { member_ids: 'people' },
};

const COLUMNS = ['id', 'name', 'score', 'text', 'likes', 'likes->0', 'score::text', 'missing'];
const PATTERNS = ['(.?){900}z', '(a|b|.){1,300}$', '^l.*m.*x', '[a-m]+\\d'];
const MAX_DEPTH = 8;
const MAX_URL = 16_000;

/**
 * A dotted name.
 * @param {Random} random
 * @param {Record<Table, Record<string, Table>>} steps
 * @param {Table} table
 */
function path(random, steps, table) {
  const depth = random.size(MAX_DEPTH);
  const likesFrom = random.chance(30) ? random.below(depth) : depth;
  return random.times(depth, (level) => {
    if (level >= likesFrom) return 'likes';
    const [name, next] = random.pick(Object.entries(steps[table]));
    table = next;
    return name;
  }).join('.');
}

/** @param {Random} random */
function condition(random) {
  if (random.chance(4)) return `${random.pick(['name', 'text'])}.match."${random.pick(PATTERNS)}"`;
  return random.pick([`score.gt.${random.below(100)}`, `score.eq.${random.below(100)}`, 'name.like.*a*', 'text.ilike.*IPSUM l*', 'score.is.null']);
}

/**
 * The items of one level of a select. Its filters, order and limit are added to the parameters.
 * @param {Random} random
 * @param {Table} table
 * @param {number} depth how many levels lie below it
 * @param {string} prefix the aliases that lead to it
 * @param {string[][]} parameters
 * @param {boolean} [spread] whether a spread leads to it, where aggregates are not allowed
 * @returns {string}
 */
function level(random, table, depth, prefix, parameters, spread = false) {
  if (depth === 0 && !spread && random.chance(20)) return `${random.pick(['id', 'score', 'text'])},count(),score.sum(),longest:text.max()`;
  const items = random.chance(20) ? ['*'] : random.times(random.size(random.chance(10) ? 200 : 5), (n) => `k${prefix.length}_${n}:${random.pick(COLUMNS)}`);
  if (random.chance(25)) parameters.push([`${prefix}or`, `(${random.times(random.size(random.chance(10) ? 900 : 3), () => condition(random))})`]);
  if (random.chance(20)) parameters.push([`${prefix}order`, random.times(random.size(random.chance(10) ? 300 : 2), () => random.pick(['name', 'score.desc', 'text'])).join(',')]);
  if (random.chance(20)) parameters.push([`${prefix}limit`, String(random.size(100))]);
  if (depth === 0) return items.join(',');
  const spreads = random.chance(30);
  for (const [name, next] of new Map(random.times(random.size(2), () => random.pick(Object.entries(RELATIONS[table]))))) {
    const inner = random.chance(15) ? '!inner' : '';
    items.push(`${spreads ? '...' : ''}${name}${inner}(${level(random, next, depth - 1, `${prefix}${name}.`, parameters, spread || spreads)})`);
  }
  return items.join(',');
}

/** @type {Record<string, (random: Random, table: Table) => string[][]>} */
const DIALECTS = {
  embed: (random, table) => [['embed', random.times(random.size(4), () => path(random, FIELDS, table)).join(',')]],
  include: (random, table) => [['include', random.times(random.size(3), () => random.pick(Object.keys(RELATIONS[table]))).join(',')]],
  expand: (random, table) => random.times(random.size(4), () => ['expand[]', path(random, random.chance(50) ? RELATIONS : FIELDS, table)]),
  select(random, table) {
    /** @type {string[][]} */
    const parameters = [];
    return [['select', level(random, table, random.size(MAX_DEPTH + 1) - 1, '', parameters)], ...parameters];
  },
};

/**
 * @param {Random} random
 * @param {number} graphs
 * @returns {{dialect: string, target: string}}
 */
export function randomQuery(random, graphs) {
  const dialect = random.pick(Object.keys(DIALECTS));
  for (;;) {
    const table = random.pick(/** @type {Table[]} */ (Object.keys(RELATIONS)));
    const query = DIALECTS[dialect](random, table).map(([name, value]) => `${encodeURI(name)}=${encodeURI(value).replaceAll('+', '%2B')}`);
    const target = `/${table}?graph=${random.below(graphs)}&first=${random.size(2000)}&${query.join('&')}`;
    if (target.length <= MAX_URL) return { dialect, target };
  }
}
