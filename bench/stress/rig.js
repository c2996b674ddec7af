// A gateway in a 256 MB heap with Netty's leak detector on, its services, and ways to load and watch it.
import assert from 'node:assert/strict';
import { execFile, fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Pool, request } from 'undici';

/** @typedef {{status: number, headers: Record<string, any>, body: any}} Response */
/**
 * @typedef {object} Setup
 * @property {string} [routes] another routes file
 * @property {Record<string, string>} [env] variables for it and for the services
 * @property {string} [heap] another size of the heap
 * @property {number} [descriptors] a limit on open files
 */

const JAR = join(import.meta.dirname, '../../gateway/target/inlay.jar');
const JVM_FLAGS = join(import.meta.dirname, '../../scripts/jvm/flags');

export class Rig {
  log = '';
  url = '';
  adminUrl = '';
  servicesUrl = '';
  folder = mkdtempSync(join(tmpdir(), 'inlay-stress-'));
  file = join(this.folder, 'routes.yaml');
  /** @type {import('node:child_process').ChildProcess[]} the services, and Redis if there is one */
  backends = [];
  /** @type {Rig[]} */
  replicas = [];
  /** @type {import('node:child_process').ChildProcess | undefined} */
  gateway;
  /** @type {Pool | undefined} */
  pool;

  /**
   * @param {'paranoid' | 'advanced'} leakDetection every buffer, or a sample of them
   * @param {Setup} [setup]
   */
  async start(leakDetection, { routes = 'routes.yaml', env = {}, heap = '256m', descriptors } = {}) {
    if (!this.servicesUrl) {
      const services = fork(join(import.meta.dirname, 'services.js'), { env: { ...process.env, JWKS: '', ...env } });
      this.backends.push(services);
      this.servicesUrl = `http://127.0.0.1:${(await once(services, 'message'))[0].port}`;
    }
    copyFileSync(join(import.meta.dirname, routes), this.file);
    const options = [`-Xmx${heap}`, `-XX:Flags=${JVM_FLAGS}`, `-Dio.netty.leakDetection.level=${leakDetection}`];
    const limited = descriptors ? ['sh', '-c', `ulimit -n ${descriptors} && exec "$@"`, 'sh'] : [];
    const [command, ...rest] = [...limited, 'java', ...options, '-jar', JAR, 'run', '-c', this.file];
    this.gateway = spawn(command, rest, { env: { ...process.env, ...env, SERVICES: this.servicesUrl } });
    for (const stream of [this.gateway.stdout, this.gateway.stderr]) stream?.on('data', (text) => { this.log += text; });
    await until('the gateway to start', () => /admin port on \S+\n/.test(this.log));
    [this.url, this.adminUrl] = this.log.match(/http:\/\/[\d.:]+/g) ?? [];
    this.pool = new Pool(this.url, { headersTimeout: 60_000, bodyTimeout: 60_000 });
  }

  /**
   * Starts another gateway in front of the same services.
   * @param {'paranoid' | 'advanced'} leakDetection
   * @param {Setup} setup
   */
  async startReplica(leakDetection, setup) {
    const replica = new Rig();
    this.replicas.push(replica);
    replica.servicesUrl = this.servicesUrl;
    await replica.start(leakDetection, setup);
    return replica;
  }

  /**
   * Starts a service of this folder in a process of its own, and gives its URL.
   * @param {string} script
   * @param {string[]} parameters
   */
  async startService(script, parameters) {
    const service = fork(join(import.meta.dirname, script), parameters);
    this.backends.push(service);
    return `http://127.0.0.1:${(await once(service, 'message'))[0].port}`;
  }

  /** Starts a Redis that stores nothing on disk, and gives its URL. */
  async startRedis() {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const { port } = /** @type {import('node:net').AddressInfo} */ (probe.address());
    await once(probe.close(), 'close');
    const redis = spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--dir', this.folder]);
    this.backends.push(redis);
    await once(redis, 'spawn');
    let output = '';
    redis.stdout.on('data', (text) => { output += text; });
    await until('Redis to start', () => output.includes('Ready to accept connections'));
    return `redis://127.0.0.1:${port}`;
  }

  /**
   * @param {string} path
   * @param {{caller?: string, method?: string, body?: unknown}} [options]
   * @returns {Promise<Response>}
   */
  async ask(path, { caller = 'nobody', method = 'GET', body } = {}) {
    assert(this.pool);
    const headers = { authorization: caller, 'content-type': 'application/json' };
    const response = await this.pool.request({ path, method, headers, body: body === undefined ? null : JSON.stringify(body) });
    return { status: response.statusCode, headers: response.headers, body: await response.body.json() };
  }

  /**
   * Asks the services directly.
   * @param {string} path
   * @returns {Promise<any>}
   */
  async direct(path) {
    return (await request(this.servicesUrl + path)).body.json();
  }

  /** @param {string} sample the start of its line, labels and all */
  async metric(sample) {
    const lines = (await (await request(`${this.adminUrl}/metrics`)).body.text()).split('\n').filter((line) => line.startsWith(sample));
    assert(lines.length > 0, `no metric ${sample}`);
    return lines.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
  }

  /** In MB: the heap that a full collection leaves, and all that the process has resident. */
  async memory() {
    const { stdout } = await promisify(execFile)('jcmd', [String(this.gateway?.pid), 'GC.class_histogram'], { maxBuffer: 1 << 26 });
    return { heap: Math.round(Number(stdout.match(/^Total +\d+ +(\d+)/m)?.[1]) / 2 ** 20), resident: this.resident() };
  }

  resident() {
    return Math.round(Number(readFileSync(`/proc/${this.gateway?.pid}/status`, 'utf8').match(/VmRSS:\s+(\d+)/)?.[1]) / 1024);
  }

  /** Waits until the gateway holds nothing for any request. */
  async settled() {
    await until('the gateway to let go of every request', async () =>
      (await this.metric('inlay_requests_active')) + (await this.metric('inlay_buffered_bytes')) === 0);
  }

  /** What each gateway has logged. */
  logs() {
    return [this, ...this.replicas].map((rig) => rig.log);
  }

  /**
   * Takes the lines of a warning that a scenario expects out of every gateway's log, and gives how many there were.
   * @param {string} words
   */
  allowWarning(words) {
    let count = 0;
    for (const rig of [this, ...this.replicas]) {
      const lines = rig.log.split('\n');
      const others = lines.filter((line) => !line.includes(words));
      count += lines.length - others.length;
      rig.log = others.join('\n');
    }
    return count;
  }

  assertCleanLog() {
    // The default max-body does not fit in these small heaps, and the start says so.
    for (const log of this.logs()) assert.doesNotMatch(log.replace(/.* max-body, .* does not fit .*/g, ''), /LEAK|OutOfMemory|ERROR|WARN|Exception/);
  }

  async stop() {
    this.gateway?.kill('SIGKILL');
    await Promise.all(this.replicas.map((replica) => replica.stop()));
    for (const backend of this.backends) backend.kill('SIGKILL');
    await this.pool?.destroy();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/**
 * @param {string} what
 * @param {() => boolean | Promise<boolean>} condition
 */
export async function until(what, condition) {
  const end = Date.now() + 60_000;
  while (!(await condition())) {
    assert(Date.now() < end, `waited a minute for ${what}`);
    await sleep(50);
  }
}

/**
 * Has some workers repeat a task for a time, and gives how often it was done. The first failure ends them all.
 * @param {number} workers
 * @param {number} seconds
 * @param {(worker: number) => Promise<unknown>} task
 */
export async function repeat(workers, seconds, task) {
  let end = Date.now() + seconds * 1000;
  let done = 0;
  await Promise.all(Array.from({ length: workers }, async (_, worker) => {
    while (Date.now() < end) {
      await task(worker);
      done++;
    }
  })).finally(() => { end = 0; });
  return done;
}

/**
 * Some different IDs, from a range.
 * @param {string} prefix
 * @param {number} count
 * @param {number} range
 */
export function someIds(prefix, count, range) {
  const first = Math.floor(Math.random() * range);
  return Array.from({ length: count }, (_, n) => prefix + ((first + n) % range));
}

/**
 * Asserts that a response embeds just these entities, all of them this caller's.
 * @param {Response} response
 * @param {string[]} ids
 * @param {string} caller
 */
export function assertEmbeds(response, ids, caller) {
  assert.equal(response.status, 200, JSON.stringify(response.body).slice(0, 300));
  assert.deepEqual(Object.entries(response.body._embedded).map(([id, entity]) => [id, entity.id, entity.caller]), ids.map((id) => [id, id, caller]));
}
