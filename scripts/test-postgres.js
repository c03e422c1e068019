// npm run test:postgres [-- <jest arguments>] runs *.postgres.ts on DATABASE_URL, or on a throwaway server.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { exitOnSignals, findOrStartServer } from './postgres-cluster.js';

exitOnSignals();
const server = await findOrStartServer().catch((error) => {
  console.error(`${error.message}\nTo use a server that is running, set DATABASE_URL.`);
  process.exit(1);
});

const jest = createRequire(import.meta.url).resolve('jest/bin/jest');
// The scenarios spend most of their time waiting for a lease to end, so they overlap even on two cores.
const options = ['--selectProjects=postgres', '--maxWorkers=2', '--maxConcurrency=3'];
const child = spawn(
  process.execPath,
  ['--experimental-vm-modules', jest, ...process.argv.slice(2), ...options],
  {
    stdio: 'inherit',
    env: { ...process.env, DATABASE_URL: server.url },
  },
);
process.on('exit', () => child.kill());
const [status] = await once(child, 'exit');
server.remove();
process.exitCode = status ?? 1;
