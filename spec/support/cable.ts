import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';

/** A way to a server on loopback that can be cut. A browser's offline mode lets some requests by during a reload. */
export async function cableTo(url) {
  const sockets = new Set();
  let isCut = false;
  const server = createServer((near) => {
    if (isCut) return near.destroy();
    sockets.add(near);
    pipeline(near, connect(Number(new URL(url).port), '127.0.0.1'), near, () => sockets.delete(near));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    cut() {
      isCut = true;
      for (const socket of sockets) socket.destroy();
    },
    mend: () => void (isCut = false),
    close: () => void server.close(),
  };
}
