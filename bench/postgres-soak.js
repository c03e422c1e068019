// How soon a run is taken over, and whether the upstream's books balance while workers are killed at random.
import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { exitOnSignals, startCluster } from '../scripts/postgres-cluster.js';
import { audit, ordersFor } from '../spec/durable/postgres/support/audit.js';
import { startFleet } from '../spec/durable/postgres/support/fleet.js';

const secondsSince = (start) => ((performance.now() - start) / 1000).toFixed(2);

async function takeovers(fleet) {
  const orders = ordersFor(1, 1, { fails: false });
  const [reserving, reservingAgain, charging] = ['reserve', 'reserve', 'charge'].map((action) =>
    fleet.upstream.hold((call) => call.action === action),
  );
  await fleet.caller.ask('start', orders);

  // Its lease has only just begun, which is the worst case.
  fleet.signal((await reserving).worker, 'SIGKILL');
  const killedAt = performance.now();
  const successor = await reservingAgain;
  console.log(`A dead worker's run is taken over in ${secondsSince(killedAt)} s (target: at most 15)`);

  const stoppedAt = performance.now();
  const stopped = fleet.stop(successor.worker, successor.answer);
  (await charging).answer();
  console.log(`A stopping worker's run is taken over in ${secondsSince(stoppedAt)} s (target: at most 2)`);
  await stopped;
  assert.deepEqual(await audit(fleet, orders), []);
}

async function soak(fleet) {
  const orders = ordersFor(1_250, 4);
  const { calls, effects } = fleet.upstream;
  const start = performance.now();
  const audited = fleet.caller.ask('start', orders).then(() => audit(fleet, orders));

  // Kills follow the work, not the clock, so that a fast machine gets as many. An order makes three calls or five.
  let isOver = false;
  void audited.finally(() => (isOver = true));
  for (let next = randomInt(1_400); next < orders.length * 3 && !isOver; next += randomInt(1_400)) {
    while (effects.size < next && !isOver) await sleep(10);
    fleet.signal(fleet.workers[randomInt(fleet.workers.length)], 'SIGKILL');
    await fleet.add();
  }

  const faults = await audited;
  const count = (action) => [...effects.values()].filter((effect) => effect.action === action).length;
  const sold = orders.filter((order) => !order.fails).length;
  console.log(
    `${orders.length} orders on 3 workers in ${secondsSince(start)} s, with ${fleet.interrupted.size} kills ` +
      `and ${calls.length - effects.size} calls repeated under their idempotency keys`,
  );
  console.log(
    `${sold} sold: ${count('charge')} charges - ${count('refund')} refunds, ` +
      `${count('reserve')} reservations - ${count('release')} releases. ${faults.length} faults (target: 0)`,
  );
  assert.deepEqual(faults, []);
}

exitOnSignals();
const cluster = await startCluster();
try {
  for (const measure of [takeovers, soak]) {
    const fleet = await startFleet({ url: cluster.url, schema: measure.name });
    await measure(fleet).finally(fleet.close);
  }
} finally {
  cluster.remove();
}
