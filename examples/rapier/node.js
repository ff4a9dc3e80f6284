import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import grpc from '@grpc/grpc-js';
import loader from '@grpc/proto-loader';

const ROOT = path.join(import.meta.dirname, '../..');
const API = loader.loadSync(['quadrat/v1/world_service.proto', 'quadrat/v1/collider_service.proto'],
  { includeDirs: [path.join(ROOT, 'proto')], longs: Number, arrays: true });
export const METHODS = /** @type {loader.ServiceDefinition} */ ({ ...API['quadrat.v1.WorldService'], ...API['quadrat.v1.ColliderService'] });
const PUTS_IN_WRITE = 10_000;

/** A node of our own, which ends with this process at the latest. */
export class Node {
  #data = fs.mkdtempSync(path.join(os.tmpdir(), 'quadrat-rapier-'));
  #process;
  #client;

  static async start() {
    const probe = net.createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const { port } = /** @type {net.AddressInfo} */ (probe.address());
    await once(probe.close(), 'close');
    const node = new Node(port);
    while (!(await node.call('ListWorlds', {}).catch(() => false))) await sleep(200);
    return node;
  }

  /** @param {number} port */
  constructor(port) {
    this.#process = spawn(path.join(ROOT, 'quadrat'), ['serve', '--port', `${port}`, '--data', this.#data], { stdio: ['ignore', 'ignore', 'inherit'] });
    this.#process.on('exit', () => this.#process.killed || process.exit(1));
    this.#client = new grpc.Client(`127.0.0.1:${port}`, grpc.credentials.createInsecure(), { 'grpc.max_reconnect_backoff_ms': 1000 });
    process.on('exit', () => this.stop());
  }

  /** @param {string} method @param {Buffer} request @returns {Promise<Buffer>} */
  callEncoded(method, request) {
    return new Promise((resolve, reject) => this.#client.makeUnaryRequest(METHODS[method].path, (bytes) => bytes, (bytes) => bytes, request,
      (error, reply) => (reply ? resolve(reply) : reject(error))));
  }

  /** @param {string} method @param {object} request */
  async call(method, request) {
    return METHODS[method].responseDeserialize(await this.callEncoded(method, METHODS[method].requestSerialize(request)));
  }

  /** @param {string} method */
  open(method) {
    return this.#client.makeBidiStreamRequest(METHODS[method].path, METHODS[method].requestSerialize, METHODS[method].responseDeserialize);
  }

  /** @param {{ name: string } & Record<string, unknown>} world @param {object[]} colliders */
  async create(world, colliders) {
    await this.call('CreateWorld', { world });
    for (let i = 0; i < colliders.length; i += PUTS_IN_WRITE) await this.call('Write', { world: world.name, changes: { put: colliders.slice(i, i + PUTS_IN_WRITE) } });
  }

  /** The processor time of all its threads. Linux counts it in hundredths of a second. */
  get cpuMs() {
    const [user, system] = fs.readFileSync(`/proc/${this.#process.pid}/stat`, 'utf8').replace(/.*\) /, '').split(' ').slice(11, 13);
    return 10 * (Number(user) + Number(system));
  }

  stop() {
    this.#client.close();
    this.#process.kill('SIGKILL');
    fs.rmSync(this.#data, { recursive: true, force: true, maxRetries: 5 });
  }
}
