// `forEach` reads many files, four at a time, and counts its progress.
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { forEach, type Context, type Progress, type Run } from 'rxlegs';

class LoadFile {
  execute(path: string, { abortSignal }: Run) {
    return readFile(path, { encoding: 'utf8', signal: abortSignal });
  }
}

function drawBar({ loaded, total = loaded }: Progress) {
  const bar = `  [${'#'.repeat((30 * loaded) / total).padEnd(30)}] ${loaded}/${total}`;
  if (process.stdout.isTTY) process.stdout.write(`\r${bar}${loaded === total ? '\n' : ''}`);
  else if (loaded % 100 === 0) console.log(bar);
}

export async function loadFiles(context: Context) {
  const folder = await mkdtemp(join(tmpdir(), 'rxlegs-'));
  try {
    const paths = Array.from({ length: 300 }, (_, n) => join(folder, `${n}.txt`));
    for (const [n, path] of paths.entries()) await writeFile(path, `page ${n + 1}`);

    const pages = await lastValueFrom(
      context.execute(forEach(LoadFile, { limit: 4 }), paths, { progress: drawBar }),
    );
    console.log(`  ${pages.length} files, from "${pages[0]}" to "${pages.at(-1)}"`);
  } finally {
    await rm(folder, { recursive: true });
  }
}
