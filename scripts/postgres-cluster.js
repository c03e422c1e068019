// A throwaway PostgreSQL server on a free loopback port, for specs and benchmarks.
import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, chownSync, existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

/** The folder that holds the server's programs, if it is installed. Debian keeps it off the PATH. */
export function findBinaries() {
  const debian = '/usr/lib/postgresql';
  const versions = existsSync(debian) ? readdirSync(debian).sort((a, b) => b - a) : [];
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter),
    ...versions.map((version) => join(debian, version, 'bin')),
  ];
  return folders.find((folder) => ['initdb', 'pg_ctl'].every((name) => existsSync(join(folder, name))));
}

/** PostgreSQL refuses to run as root. */
function owner() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/**
 * Resolves to `{ url, stop, start, remove }`. The URL is a superuser's, with a password. `stop('immediate')` is
 * a crash. What `remove()` has not removed goes when the process exits.
 */
export async function startCluster() {
  const binaries = findBinaries();
  if (!binaries) throw new Error('PostgreSQL is not installed. Install it, or put its initdb on the PATH.');

  const user = owner();
  const folder = mkdtempSync(join(tmpdir(), 'rxlegs-postgres-'));
  const [data, log, passwordFile] = ['data', 'log', 'password'].map((name) => join(folder, name));
  const options = { ...user, cwd: folder };
  const run = (program, ...args) =>
    promisify(execFile)(join(binaries, program), ['-D', data, ...args], options);

  const stop = (mode = 'fast') => run('pg_ctl', 'stop', '-m', mode);
  const start = () =>
    run('pg_ctl', 'start', '-l', log).catch((cause) => {
      throw new Error(`PostgreSQL did not start:\n${readFileSync(log, 'utf8').slice(-2000)}`, { cause });
    });
  const remove = () => {
    process.off('exit', remove);
    spawnSync(join(binaries, 'pg_ctl'), ['-D', data, 'stop', '-m', 'immediate'], options);
    rmSync(folder, { recursive: true, force: true });
  };
  process.on('exit', remove);

  try {
    const password = randomBytes(12).toString('hex');
    writeFileSync(passwordFile, password);
    if (user.uid !== undefined)
      for (const path of [folder, passwordFile]) chownSync(path, user.uid, user.gid);
    const login = ['-U', 'postgres', '-A', 'scram-sha-256', '--pwfile', passwordFile];
    await run('initdb', ...login, '-E', 'UTF8', '--locale', 'C', '--no-sync');
    const port = await freePort();
    appendFileSync(
      join(data, 'postgresql.conf'),
      `listen_addresses = '127.0.0.1'\nport = ${port}\nunix_socket_directories = ''\nmax_connections = 300\n`,
    );
    await start();
    return { url: `postgres://postgres:${password}@127.0.0.1:${port}/postgres`, stop, start, remove };
  } catch (error) {
    remove();
    throw error;
  }
}

/** The server of `DATABASE_URL`, which `remove()` leaves alone, or else a throwaway one. */
export async function findOrStartServer() {
  return process.env.DATABASE_URL ? { url: process.env.DATABASE_URL, remove() {} } : startCluster();
}

/** Node skips 'exit' listeners when a signal ends it, which would leave the server running. */
export function exitOnSignals() {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));
}
