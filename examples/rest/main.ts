import { lastValueFrom } from 'rxjs';
import type { Progress } from 'rxlegs/rest';
import { Library } from './library.js';
import { startServer } from './server.js';

const BAR_WIDTH = 30;

function bar({ loaded, total = Infinity }: Progress): string {
  const share = loaded / total;
  return `[${'#'.repeat(share * BAR_WIDTH).padEnd(BAR_WIDTH)}] ${Math.floor(share * 100)}%`;
}

const server = await startServer();
const library = new Library(server.url);

try {
  const book = await lastValueFrom(library.add('Persuasion'));
  console.log('Created ', book);
  console.log('Read    ', await lastValueFrom(library.find(book.id)));
  console.log('Updated ', await lastValueFrom(library.markRead(book.id)));
  await lastValueFrom(library.remove(book.id));
  console.log('Deleted ', await lastValueFrom(library.find(book.id)));

  await library
    .pages(3)
    .forEach((page) => console.log('Page    ', page.map(({ title }) => title).join(', ')));

  const download = library.downloadAudio(1);
  await download.state$.forEach(({ status, progress }) => {
    // Only a terminal can draw over its last line.
    const shows = process.stdout.isTTY || status !== 'pending';
    if (progress && shows) process.stdout.write(`\rDownload ${bar(progress)}`);
  });
  console.log(`, ${(await lastValueFrom(download)).length} bytes`);
} finally {
  server.stop();
}
