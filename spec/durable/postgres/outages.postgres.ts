import { expect, it, jest } from '@jest/globals';
import { startCluster } from '../../../scripts/postgres-cluster.js';
import { sleep, until } from '../support/scenario.js';
import { audit, ordersFor } from './support/audit.js';
import { describeWithOwnServer, query } from './support/database.js';
import { startRelay } from './support/relay.js';
import { PATIENCE, withFleet } from './support/with-fleet.js';

jest.setTimeout(PATIENCE);

const scenario = (name, play) =>
  it.concurrent(name, async () => {
    const cluster = await startCluster();
    await play(cluster).finally(cluster.remove);
  });

/** A lease may run out in an outage, after which the step in flight runs again. */
const forgiveStepsInFlight = (fleet) => fleet.workers.forEach((name) => fleet.interrupted.add(name));

describeWithOwnServer(
  'three workers and a caller lose no run, repeat no recorded step and keep every key in order',
  () => {
    scenario('when PostgreSQL is restarted in mid-run, and then crashes for longer than a lease', (cluster) =>
      withFleet({ url: cluster.url }, async (fleet) => {
        const orders = ordersFor(6, 6);
        const [charging, refunding] = [
          fleet.upstream.hold((call) => call.action === 'charge'),
          fleet.upstream.hold((call) => call.action === 'refund' && call.order === orders[31].id),
        ];
        orders[31].fails = true;
        fleet.upstream.beforeAnswer = () => sleep(50);
        await fleet.caller.ask('start', orders);
        const audited = audit(fleet, orders);
        forgiveStepsInFlight(fleet);

        for (const [hold, mode, downFor] of [
          [charging, 'fast', 0],
          [refunding, 'immediate', 11_000],
        ]) {
          const { answer } = await hold;
          await cluster.stop(mode);
          answer();
          await sleep(downFor);
          await cluster.start();
        }
        expect(await audited).toEqual([]);
        expect(fleet.failures).toContainEqual(expect.stringContaining('ECONNREFUSED'));
        expect(fleet.failures.join()).not.toContain(new URL(cluster.url).password);
      }),
    );

    scenario(
      'when every connection is dropped, again and again, by the network and by the server',
      async (cluster) => {
        const relay = await startRelay(cluster.url);
        const terminate = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'rxlegs'`;
        await withFleet({ url: relay.url }, async (fleet) => {
          const orders = ordersFor(10, 9);
          forgiveStepsInFlight(fleet);
          const audited = fleet.caller.ask('start', orders).then(() => audit(fleet, orders));
          for (let drop = 1; drop <= 8; drop++) {
            await until(() => fleet.upstream.calls.length >= drop * 20 - 19);
            await (drop % 2 ? relay.dropAll() : query(terminate, [], cluster.url));
          }
          expect(await audited).toEqual([]);
          expect(fleet.failures).toContainEqual(expect.stringContaining('PostgreSQL at'));
        }).finally(relay.close);
      },
    );

    scenario('and so do eight workers that start together on an empty database', (cluster) =>
      withFleet({ url: cluster.url, workers: 8 }, async (fleet) => {
        const orders = ordersFor(8, 3);
        await fleet.caller.ask('start', orders);
        expect(await audit(fleet, orders)).toEqual([]);
        expect(fleet.failures.filter((message) => message !== 'No courier')).toEqual([]);
      }),
    );
  },
);
