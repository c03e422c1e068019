import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A TCP relay to a server on loopback, whose links can fail as a network's do. */
export async function startRelay(url) {
  const target = new URL(url);
  const links = new Set();
  let lastWords;
  const server = createServer((near) => {
    const far = connect(Number(target.port), target.hostname);
    const link = { near, far, isListener: false, isSilent: false };
    links.add(link);
    near.on('data', (bytes) => {
      link.isListener ||= bytes.includes('LISTEN ');
      if (lastWords && bytes.includes(lastWords)) link.isSilent = true;
      if (!link.isSilent) far.write(bytes);
    });
    far.on('data', (bytes) => link.isSilent || near.write(bytes));
    for (const socket of [near, far])
      socket
        .setNoDelay()
        .on('error', () => {})
        .on('close', () => drop(link));
  });
  function drop(link) {
    links.delete(link);
    link.near.destroy();
    link.far.destroy();
  }
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: Object.assign(new URL(url), { port: server.address().port }).href,
    /** A link that is about to send `text` goes silent, and stays open. */
    silenceAt: (text) => (lastWords = text),
    dropAll: () => links.forEach(drop),
    silenceListeners: () => links.forEach((link) => (link.isSilent = link.isListener)),
    /** As when a machine loses power: nothing more gets through, and the server is not told. */
    abandon() {
      server.close();
      for (const link of links) {
        link.isSilent = true;
        link.near.removeAllListeners('close').destroy();
      }
    },
    close() {
      server.close();
      links.forEach(drop);
    },
  };
}
