// Runs each scenario against a gateway of its own, and prints what it found.
import { parseArgs } from 'node:util';
import { connections } from './connections.js';
import { faults, overload } from './hostile.js';
import { callersWithJwts } from './jwt.js';
import { queries } from './queries.js';
import { replicas } from './replicas.js';
import { Rig } from './rig.js';
import { callers, reload, soak, streams } from './steady.js';

const { values, positionals } = parseArgs({ allowPositionals: true, options: {
  'soak-seconds': { type: 'string', default: '600' },
  'fault-seconds': { type: 'string', default: '30' },
  reads: { type: 'string', default: '1000000' },
  queries: { type: 'string', default: '10000' },
  seed: { type: 'string', default: '1' },
  untimed: { type: 'boolean', default: false },
  scale: { type: 'string', default: '10' },
} });

/** @type {Record<string, (rig: Rig) => Promise<string>>} */
const scenarios = {
  soak: (rig) => soak(rig, Number(values['soak-seconds'])),
  callers,
  'callers-jwt': (rig) => callersWithJwts(rig, Number(values.reads)),
  overload,
  queries: (rig) => queries(rig, { count: Number(values.queries), seed: values.seed, timed: !values.untimed }),
  connections: (rig) => connections(rig, Number(values.scale)),
  faults,
  replicas: (rig) => replicas(rig, Number(values['fault-seconds'])),
  reload,
  streams,
};
const chosen = positionals.length > 0 ? positionals : Object.keys(scenarios);
if (chosen.some((name) => !(name in scenarios))) {
  console.error(`The scenarios are ${Object.keys(scenarios).join(', ')}.`);
  process.exit(2);
}

let failed = 0;
for (const name of chosen) {
  const rig = new Rig();
  try {
    const found = await scenarios[name](rig);
    rig.assertCleanLog();
    console.log(`${name}: ${found}`);
  } catch (failure) {
    failed++;
    console.log(`${name} FAILED: ${failure instanceof Error ? failure.stack?.slice(0, 2000) : failure}\n${rig.logs().map((log) => log.slice(-3000)).join('\n')}`);
  } finally {
    await rig.stop();
  }
}
console.log(`${chosen.length - failed} passed, ${failed} failed`);
process.exit(failed > 0 ? 1 : 0);
