// Answers /items/<id> with 1 kB of JSON. It has a process of its own, so that no client pays for its work.
import { createServer } from 'node:http';

const lines = JSON.stringify(
  Array.from({ length: 16 }, (_, at) => ({
    sku: `SKU-${1000 + at}`,
    name: 'Walnut shelf',
    count: 2,
    price: 49.5,
  })),
);

const server = createServer(({ url }, response) => {
  response.setHeader('content-type', 'application/json');
  response.end(`{"id":${Number(url.slice('/items/'.length))},"lines":${lines}}`);
});
// Connections stay open while the other contenders take their turns.
server.keepAliveTimeout = 60_000;
server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
process.on('disconnect', () => process.exit());
