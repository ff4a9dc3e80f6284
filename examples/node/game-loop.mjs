// A ball rolls through a wall. Run: npm install && node game-loop.mjs
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import grpc from '@grpc/grpc-js';
import loader from '@grpc/proto-loader';

const includeDirs = [fileURLToPath(new URL('../../proto', import.meta.url))];
const files = ['quadrat/v1/world_service.proto', 'quadrat/v1/collider_service.proto'];
const api = grpc.loadPackageDefinition(loader.loadSync(files, { includeDirs, longs: String, defaults: true })).quadrat.v1;
const address = process.argv[2] ?? '127.0.0.1:7420';
const worlds = new api.WorldService(address, grpc.credentials.createInsecure());
// A large step's reply passes gRPC's default of 4 MiB.
const colliders = new api.ColliderService(address, grpc.credentials.createInsecure(), { 'grpc.max_receive_message_length': -1 });

const name = 'node-example';
const world = { name, bounds: { maxX: 100, maxY: 100 }, durability: 'DURABILITY_RELAXED' };
await promisify(worlds.createWorld).call(worlds, { world });
const put = [
  { id: 1, shape: { circle: { y: 50, radius: 6 } } },
  { id: 2, shape: { rect: { minX: 45, maxX: 55, maxY: 100 } } },
];

const stream = colliders.step();
for (let tick = 0; tick < 10; tick++) {
  stream.write({ world: name, changes: { put: tick ? [] : put, move: { ids: [1], xy: [10 * tick, 50] } }, contacts: {} });
  const [{ began, ended }] = await once(stream, 'data');
  began.a.forEach((a, i) => console.log(`tick ${tick}: ${a} touches ${began.b[i]}`));
  ended.a.forEach((a, i) => console.log(`tick ${tick}: ${a} has left ${ended.b[i]}`));
}
stream.end();
await promisify(worlds.deleteWorld).call(worlds, { name });
