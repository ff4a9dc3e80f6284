// Several real nodes on a PostgreSQL of their own.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { atExit, freePort, startNode, temporaryFolder, until } from './nodes.js';

const POSTGRES = '/usr/lib/postgresql';
export const HAS_POSTGRES = fs.existsSync(POSTGRES);

async function startPostgres() {
  const [folder, port] = [temporaryFolder(), await freePort()];
  /** @param {string} tool @param {string[]} args */
  const run = (tool, ...args) => {
    const command = [path.join(POSTGRES, fs.readdirSync(POSTGRES).sort().at(-1), 'bin', tool), '-D', path.join(folder, 'data'), ...args];
    const [first, ...rest] = process.getuid() === 0 ? ['runuser', '-u', 'postgres', '--', ...command] : command;
    execFileSync(first, rest, { stdio: 'ignore', cwd: folder });
  };
  fs.chmodSync(folder, 0o777);
  run('initdb', '-U', 'quadrat', '-A', 'trust', '--no-sync');
  run('pg_ctl', '-w', '-o', `-p ${port} -h 127.0.0.1 -k ${folder} -F`, 'start');
  atExit(() => run('pg_ctl', '-m', 'immediate', 'stop'));
  return `jdbc:postgresql://127.0.0.1:${port}/postgres?user=quadrat`;
}

/** The nodes, as one of them sees them. @param {string} address @returns {Promise<{ state: string, clientAddress: string, colliderCount?: string }[]>} */
export async function membersOf(address) {
  const reply = await fetch(`http://${address}/quadrat.v1.NodeService/GetStatus`, { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' });
  return (await reply.json()).nodes ?? [];
}

/** Waits until all are up. They end with this process. @param {number} size */
export async function startCluster(size) {
  const [database, ports] = [await startPostgres(), await Promise.all(Array.from({ length: size }, freePort))];
  const nodes = await Promise.all(ports.map((port) => startNode({ database, 'cluster-port': port, join: `127.0.0.1:${ports[0]}` })));
  await until(async () => (await membersOf(nodes.at(-1).address)).filter(({ state }) => state === 'up').length === size);
  return nodes;
}
