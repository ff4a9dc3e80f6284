// Serves the page, and joins each of its WebSockets to the game.
import fs from 'node:fs';
import http from 'node:http';
import { WebSocketServer } from 'ws';

const FILES = new Map([['/', 'index.html'], ['/main.js', 'main.js'], ['/prediction.js', 'prediction.js'], ['/scene.js', 'scene.js'], ['/walking.js', 'walking.js']]);
/** A page that has left so many bytes unread is dropped. */
const MOST_UNSENT = 1 << 20;
const TRY_AGAIN_LATER = 1013;

/** @param {{ game?: import('./game.js').Game }} room */
export function createSite(room) {
  const server = http.createServer((request, response) => {
    const file = FILES.get(request.url ?? '');
    if (!file) return response.writeHead(404).end();
    response.setHeader('Content-Type', file.endsWith('.js') ? 'text/javascript' : 'text/html');
    return response.end(fs.readFileSync(new URL(`../page/${file}`, import.meta.url)));
  });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: 1024 });
  server.on('upgrade', (request, connection, head) => {
    if (!isFromOwnPage(request.headers)) return connection.destroy();
    return sockets.handleUpgrade(request, connection, head, async (socket) => {
      socket.on('error', () => socket.terminate());
      if (room.game) await seat(room.game, socket).catch((error) => console.error(`A player is dropped: ${error.message}`));
      socket.close(TRY_AGAIN_LATER, 'The game has lost its node.');
    });
  });
  return server;
}

/** A proxy may end TLS, and may put the host that the page asked for in a header of its own. @param {http.IncomingHttpHeaders} headers */
function isFromOwnPage({ origin, host, 'x-forwarded-host': forwarded }) {
  return [host, forwarded].some((name) => name && (origin === `http://${name}` || origin === `https://${name}`));
}

/** @param {import('./game.js').Game} game @param {import('ws').WebSocket} socket */
async function seat(game, socket) {
  const closed = new Promise((resolve) => socket.on('close', resolve));
  const player = game.join((message) => (socket.bufferedAmount > MOST_UNSENT ? socket.terminate() : socket.send(JSON.stringify(message))));
  socket.on('message', (text) => {
    try {
      game.hear(player, JSON.parse(`${text}`));
    } catch {
      socket.close(1007, 'send JSON');
    }
  });
  await Promise.race([game.show(player), closed]).finally(() => game.leave(player));
}
