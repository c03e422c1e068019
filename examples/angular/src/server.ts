// The production server: it renders pages, serves the built files, and passes /api on to SHOP_API.
import {
  AngularNodeAppEngine,
  createNodeRequestHandler,
  isMainModule,
  writeResponseToNodeResponse,
} from '@angular/ssr/node';
import express from 'express';
import { request as forward } from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream';

const app = express();
const angular = new AngularNodeAppEngine();

app.use('/api', (request, response) => {
  const { method, headers, url: path } = request;
  const upstream = forward(`${process.env['SHOP_API']}`, { method, headers, path }, (answer) =>
    pipeline(answer, response.writeHead(answer.statusCode ?? 502, answer.headers), () => {}),
  );
  upstream.on('error', () => response.destroy());
  response.on('close', () => response.writableEnded || upstream.destroy());
  request.pipe(upstream);
});
app.use(express.static(join(import.meta.dirname, '../browser'), { index: false }));
app.use(async (request, response, next) => {
  const page = await angular.handle(request);
  if (page) await writeResponseToNodeResponse(page, response);
  else next();
});

if (isMainModule(import.meta.url)) {
  const port = Number(process.env['PORT'] ?? 4000);
  app.listen(port, '127.0.0.1', (error) => {
    if (error) throw error;
    console.log(`The shop is at http://127.0.0.1:${port}`);
  });
}

export const reqHandler = createNodeRequestHandler(app);
