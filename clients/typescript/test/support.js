import { randomUUID } from 'node:crypto';
import { after, describe, mock } from 'node:test';
import * as node from 'quadrat';
import * as browser from 'quadrat/browser';

/** The node that run.js has started for all tests. */
export const ADDRESS = process.env.NODE_ADDRESS;
export const BUILDS = { gRPC: node, 'gRPC-Web': browser };

/** Runs tests with the build for Node, and again with that for browsers. */
export function onBothBuilds(tests) {
  for (const [name, build] of Object.entries(BUILDS)) {
    describe(`over ${name}`, () => {
      const quadrat = build.connect(ADDRESS);
      const create = (settings) => quadrat.createWorld({ name: randomUUID(), bounds: [0, 0, 100, 100], ...settings });
      after(() => quadrat.close());
      tests({ ...build, quadrat, create });
    });
  }
}

/** Makes a client start at the first of its addresses. */
export function connectInOrder(connect, addresses, options) {
  const random = mock.method(Math, 'random', () => 0);
  try {
    return connect(addresses, options);
  } finally {
    random.mock.restore();
  }
}

export const keys = (colliders) => colliders.map(({ key, id }) => key ?? id);
export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
export const pairs = (contacts) => contacts.map(({ a, b }) => [a, b].sort().join('+')).sort();
export const next = async (watch) => (await watch.next()).value;

export async function all(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** The sum of a node's metric, over the lines with some label. */
export async function metric(name, label = '') {
  const lines = (await (await fetch(`http://${ADDRESS}/metrics`)).text()).split('\n');
  return lines.filter((line) => line.split(/[{ ]/)[0] === name && line.includes(label)).reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}
