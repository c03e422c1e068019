import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from './node.js';

export { root };

/** Runs a program and resolves to what it printed. A failure's message holds all of its output. */
export async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  // What `npm test` and Jest put in the environment would not be in a user's shell.
  const inherited = /^(NODE_OPTIONS|NODE_ENV|JEST_WORKER_ID|npm_config_(node_options|local_prefix))$/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  try {
    return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 64 * 1024 * 1024 })).stdout;
  } catch (cause) {
    throw new Error(`${cause.message}\n${cause.stdout ?? ''}`, { cause });
  }
}

/** Runs `npm install` in a folder, adding these packages or tarballs. No install script runs. */
export function install(cwd: string, ...packages: string[]): Promise<string> {
  const quick = ['--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'];
  return run(cwd, 'npm', 'install', ...quick, ...packages);
}

/**
 * Packs the package as it would be published, from the dist/ that is built already. The tarball is in a new
 * `folder` outside the repository, where a project cannot reach this one's node_modules.
 *
 * @example
 * const { folder, tarball, remove } = await pack();
 * await install(folder, tarball);
 */
export async function pack() {
  const folder = await mkdtemp(join(tmpdir(), 'rxlegs-'));
  const report = await run(root, 'npm', 'pack', '--ignore-scripts', '--json', '--pack-destination', folder);
  const [{ filename, files }] = JSON.parse(report);
  return {
    folder,
    tarball: join(folder, filename),
    /** The paths in the tarball. */
    files: files.map(({ path }) => path) as string[],
    /** For `afterAll`. */
    remove: () => rm(folder, { recursive: true, force: true }),
  };
}
