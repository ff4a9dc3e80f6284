import net from 'node:net';
import { listen } from './nodes.js';

/** Passes TCP connections on to a node, as a load balancer does. */
export async function startRelay(test, address) {
  const [host, port] = address.split(':');
  const links = [];
  const server = net.createServer({ allowHalfOpen: true }, (near) => {
    const far = net.connect(port, host);
    for (const [from, to] of [[near, far], [far, near]]) from.setNoDelay().on('error', () => to.destroy()).pipe(to);
    links.push({
      near,
      far,
      /** From now on nothing passes, and the client's socket is never closed. */
      freeze: () => [near, far].forEach((socket) => socket.unpipe().resume()),
    });
  });
  test.after(() => {
    server.close();
    links.forEach(({ near, far }) => [near, far].forEach((socket) => socket.destroy()));
  });
  return { address: `127.0.0.1:${await listen(server)}`, links };
}
