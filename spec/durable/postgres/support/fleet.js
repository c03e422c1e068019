// Real processes of shop-process.js around one upstream, for the scenarios and the soak.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { startUpstream } from './upstream.js';

const program = fileURLToPath(new URL('shop-process.js', import.meta.url));

function spawnShop(settings, failures) {
  const child = fork(program, [JSON.stringify(settings)], { execArgv: [] });
  const exited = once(child, 'exit');
  const waiting = [];
  child.on('message', ({ number, result, error, failure }) => {
    if (failure !== undefined) failures.push(failure);
    else if (error) waiting[number].reject(new Error(error));
    else waiting[number].resolve(result);
  });
  void exited.then(([code, signal]) => {
    for (const { reject } of waiting) reject(new Error(`${settings.name} ended with ${signal ?? code}.`));
  });
  const ask = (request, argument) =>
    new Promise((resolve, reject) =>
      child.send({ number: waiting.push({ resolve, reject }) - 1, request, argument }),
    );
  return { name: settings.name, ask, exited, signal: (signal) => child.kill(signal) };
}

export async function startFleet({ url, schema, workers = 3, concurrency }) {
  const upstream = await startUpstream();
  const processes = new Map();
  const fleet = {
    upstream,
    /** What every process's `errors$` has heard. */
    failures: [],
    /** The names of the workers that were killed or frozen, whose steps in flight may run again. */
    interrupted: new Set(),
    workers: [],

    async add({ versions = [1], isCaller = false } = {}) {
      const name = `${isCaller ? 'caller' : 'worker'}-${processes.size}`;
      const settings = {
        name,
        url,
        schema,
        upstream: upstream.url,
        versions,
        concurrency: isCaller ? 0 : concurrency,
      };
      const shop = spawnShop(settings, fleet.failures);
      processes.set(name, shop);
      await shop.ask('initialize');
      if (!isCaller) fleet.workers.push(name);
      return shop;
    },
    signal(name, signal) {
      fleet.interrupted.add(name);
      if (signal === 'SIGKILL') fleet.workers = fleet.workers.filter((each) => each !== name);
      processes.get(name).signal(signal);
    },
    /** Destroys a worker's context, does `meanwhile`, and waits for the process to end by itself. */
    async stop(name, meanwhile = () => {}) {
      const shop = processes.get(name);
      fleet.workers = fleet.workers.filter((each) => each !== name);
      await shop.ask('destroy');
      meanwhile();
      const [code] = await shop.exited;
      if (code !== 0) throw new Error(`${name} ended with ${code}.`);
    },
    async close() {
      for (const shop of processes.values()) shop.signal('SIGKILL');
      await Promise.all([...processes.values()].map((shop) => shop.exited));
      upstream.close();
    },
  };

  try {
    const started = [fleet.add({ isCaller: true }), ...Array.from({ length: workers }, () => fleet.add())];
    const [caller] = await Promise.all(started);
    return Object.assign(fleet, { caller });
  } catch (error) {
    await fleet.close();
    throw error;
  }
}
