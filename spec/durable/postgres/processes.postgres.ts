import { describe, expect, it, jest } from '@jest/globals';
import { until } from '../support/scenario.js';
import { audit, ordersFor } from './support/audit.js';
import { freshSchema, url } from './support/database.js';
import { PATIENCE, withFleet } from './support/with-fleet.js';

jest.setTimeout(PATIENCE);

const ACTIONS = ['reserve', 'charge', 'ship', 'refund', 'release'];
const scenario = (name, play) => it.concurrent(name, () => withFleet({ url, schema: freshSchema() }, play));
const at = (order, action) => (call) => call.order === order.id && call.action === action;
const callsOf = ({ upstream }, order) => upstream.calls.filter((call) => call.order === order.id);
const surprises = (fleet) => fleet.failures.filter((message) => message !== 'No courier');

describe('three workers and a caller lose no run, repeat no recorded step and keep every key in order', () => {
  scenario('when one run has its worker killed at each step and undo in turn', async (fleet) => {
    const orders = ordersFor(1, 3);
    const holds = ACTIONS.map((action) => fleet.upstream.hold(at(orders[0], action)));
    await fleet.caller.ask('start', orders);
    for (const hold of holds) {
      fleet.signal((await hold).worker, 'SIGKILL');
      await fleet.add();
    }
    expect(await audit(fleet, orders)).toEqual([]);
    expect(callsOf(fleet, orders[0]).map((call) => call.action)).toEqual(
      ACTIONS.flatMap((each) => [each, each]),
    );
    expect(surprises(fleet)).toEqual([]);
  });

  scenario('when workers are killed with a run at every step and undo, and more waiting', async (fleet) => {
    const orders = ordersFor(5, 3);
    const victims = orders.slice(5, 10).map((order) => Object.assign(order, { fails: true }));
    const holds = ACTIONS.map((action, n) => fleet.upstream.hold(at(victims[n], action)));
    await fleet.caller.ask('start', orders);
    const workers = [...new Set((await Promise.all(holds)).map((call) => call.worker))];
    for (const worker of workers) fleet.signal(worker, 'SIGKILL');
    await Promise.all(workers.map(() => fleet.add()));
    expect(await audit(fleet, orders)).toEqual([]);
    expect(fleet.upstream.calls.length - fleet.upstream.effects.size).toBe(5);
    expect(surprises(fleet)).toEqual([]);
  });

  scenario('when a worker is frozen past its lease and then thawed', async (fleet) => {
    const [first, second, third] = ordersFor(1, 3, { fails: false });
    const [charging, shipping] = ['charge', 'ship'].map((action) => fleet.upstream.hold(at(first, action)));
    await fleet.caller.ask('start', [first, second]);
    const { worker: frozen, answer } = await charging;
    fleet.signal(frozen, 'SIGSTOP');
    answer();

    // It wakes with a result in hand, while its successor is in the middle of the run.
    const successor = await shipping;
    fleet.signal(frozen, 'SIGCONT');
    const bystander = fleet.workers.find((name) => name !== frozen && name !== successor.worker);
    await fleet.stop(bystander);
    await fleet.stop(successor.worker, successor.answer);
    await fleet.caller.ask('start', [third]);

    expect(await audit(fleet, [first, second, third])).toEqual([]);
    const [{ workers }] = await fleet.caller.ask('outcomes', [first.id]);
    expect(workers).toEqual({ reserve: frozen, charge: successor.worker, ship: successor.worker });
    expect(callsOf(fleet, first).map((call) => call.action)).toEqual(['reserve', 'charge', 'charge', 'ship']);
    expect(callsOf(fleet, third).map((call) => call.worker)).toEqual([frozen, frozen, frozen]);
  });

  scenario('when another process cancels a running run and a waiting one', async (fleet) => {
    const orders = ordersFor(1, 4, { fails: false });
    orders[1].cancelled = 'running';
    orders[2].cancelled = 'waiting';
    const shipping = fleet.upstream.hold(at(orders[1], 'ship'));
    const [other] = await Promise.all([fleet.add({ isCaller: true }), fleet.caller.ask('start', orders)]);
    const audited = audit(fleet, orders);
    await shipping;
    await other.ask('cancel', orders[2].id);
    await other.ask('cancel', orders[1].id);
    expect(await audited).toEqual([]);
  });

  scenario('in a rolling deploy with two versions', async (fleet) => {
    const old = [...fleet.workers];
    const [before, after] = [ordersFor(4, 2), ordersFor(5, 2, { version: 2 })];
    const stopping = {};
    const isStopping = Object.fromEntries(
      old.map((name) => [name, new Promise((resolve) => (stopping[name] = resolve))]),
    );
    // An old worker is always in the middle of a step when it is told to stop.
    fleet.upstream.beforeAnswer = (call) => call.action === 'charge' && isStopping[call.worker];
    await fleet.caller.ask('start', before);
    await (await fleet.add({ versions: [1, 2], isCaller: true })).ask('start', after);
    await until(() => fleet.upstream.calls.filter((call) => call.action === 'charge').length === 4);
    expect(new Map(await fleet.caller.ask('statuses')).get(after[4].id)).toBe('waiting');

    for (const name of old) {
      await fleet.stop(name, stopping[name]);
      await fleet.add({ versions: [1, 2] });
    }
    expect(await audit(fleet, [...before, ...after])).toEqual([]);
    expect(
      fleet.upstream.calls.filter((call) => call.order.startsWith('v2') && old.includes(call.worker)),
    ).toEqual([]);
    const [, charge, ship] = callsOf(fleet, before[0]);
    expect(ship.worker).not.toBe(charge.worker);
    expect(surprises(fleet)).toEqual([]);
  });
});
