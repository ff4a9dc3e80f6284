import http2 from 'node:http2';
import { PbfReader } from 'pbf';
import { listen } from './nodes.js';

/** Passes steps on to a node, and notes the shared ones. With a `status`, it answers StepMany with that. */
export async function startStepProxy(test, address, { status } = {}) {
  const node = http2.connect(`http://${address}`);
  const sessions = [];
  let held;
  const proxy = {
    messages: [],
    opened: 0,
    closed: 0,
    /** Keeps the next shared steps from the node, until more come. */
    holdUntilNextStep: () => (held = []),
    cut() {
      held = undefined;
      sessions.splice(0).forEach((session) => session.destroy());
    },
  };
  const server = http2.createServer().on('session', (session) => sessions.push(session)).on('stream', (near, headers) => {
    const isShared = headers[':path'].endsWith('/StepMany');
    near.on('error', () => {});
    if (isShared) {
      proxy.opened++;
      near.on('close', () => proxy.closed++);
      if (status) return near.respond({ 'content-type': 'application/grpc', 'grpc-status': status }, { endStream: true });
    }
    const far = node.request({ ':method': 'POST', ':path': headers[':path'], 'content-type': 'application/grpc', te: 'trailers' }).on('error', () => {});
    near.respond({ 'content-type': 'application/grpc' });
    far.pipe(near);
    let unread = Buffer.alloc(0);
    near.on('data', (chunk) => {
      if (!isShared) return void far.write(chunk);
      unread = Buffer.concat([unread, chunk]);
      for (let end; unread.length >= 5 && unread.length >= (end = 5 + unread.readUInt32BE(1)); unread = unread.subarray(end)) {
        const counts = countFields(unread.subarray(5, end));
        proxy.messages.push(counts);
        if (held?.length && counts.steps) {
          far.write(Buffer.concat(held));
          held = undefined;
        }
        if (held) held.push(unread.subarray(0, end));
        else far.write(unread.subarray(0, end));
      }
    });
  });
  test.after(() => {
    server.close();
    proxy.cut();
    node.destroy();
  });
  return Object.assign(proxy, { address: `127.0.0.1:${await listen(server)}` });
}

function countFields(message) {
  const [reader, counts] = [new PbfReader(message), { steps: 0, closes: 0 }];
  for (let field; (field = reader.nextField(message.length)); ) counts[field === 1 ? 'steps' : 'closes']++;
  return counts;
}
