/** `each` orders for each customer, in turns. Every third fails at its last step, and is rolled back. */
export function ordersFor(customers, each, fields = {}) {
  return Array.from({ length: customers * each }, (_, n) => ({
    id: `v${fields.version ?? 1}-${n}`,
    customer: `customer-${n % customers}`,
    fails: (n + Math.floor(n / customers)) % 3 === 0,
    ...fields,
  }));
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

const withoutRepeats = (items) => items.filter((item, at) => item !== items[at - 1]);

function expectedOf({ version, fails, cancelled }) {
  const steps = ['reserve', 'charge', ...(version === 2 ? ['wrap'] : []), 'ship'];
  const undone = [...steps, 'refund', 'release'];
  if (cancelled)
    return { status: 'cancelled', error: 'cancelled', actions: cancelled === 'waiting' ? [] : undone };
  return fails
    ? { status: 'failed', error: 'No courier', actions: undone }
    : { status: 'succeeded', actions: steps };
}

/**
 * Waits for the orders, and resolves to everything that is wrong: a run that was lost or ended otherwise, a step that
 * ran again though its worker was not interrupted, a key out of order, or an effect too many or too few.
 */
export async function audit({ caller, upstream, interrupted }, orders) {
  const outcomes = await caller.ask(
    'outcomes',
    orders.map((order) => order.id),
  );
  const statuses = new Map(await caller.ask('statuses'));
  const faults = [];
  const check = (what, actual, expected) => {
    if (`${actual}` !== `${expected}`) faults.push(`${what}: ${actual}, instead of ${expected}`);
  };
  check('runs', statuses.size, orders.length);

  const calls = groupBy(upstream.calls, (call) => call.order);
  const effects = groupBy(upstream.effects.values(), (effect) => effect.order);
  orders.forEach((order, at) => {
    const { status, error, actions } = expectedOf(order);
    const [made, done] = [calls, effects].map((byOrder) => byOrder.get(order.id) ?? []);
    const effectOf = (action) => done.find((effect) => effect.action === action);
    check(`${order.id} ended`, [statuses.get(order.id), outcomes[at].error], [status, error]);
    check(`${order.id} called`, withoutRepeats(made.map((call) => call.action)), actions);
    check(
      `${order.id} caused`,
      done.map((effect) => effect.action),
      actions,
    );
    const repeated = made.filter(
      (call, n) => made[n + 1]?.action === call.action && !interrupted.has(call.worker),
    );
    check(
      `${order.id} repeated`,
      repeated.map((call) => call.action),
      [],
    );
    if (!error)
      check(
        `${order.id} got`,
        actions.map((action) => outcomes[at][action]),
        done.map(({ effect }) => effect),
      );
    check(
      `${order.id} undid`,
      [effectOf('refund')?.key, effectOf('release')?.key],
      ['charge', 'reserve'].map((action) => error && effectOf(action)?.effect),
    );
  });

  const turns = groupBy(upstream.calls, (call) => call.customer);
  const started = orders.filter((order) => order.cancelled !== 'waiting');
  for (const [customer, own] of groupBy(started, (order) => order.customer)) {
    const ran = withoutRepeats((turns.get(customer) ?? []).map((call) => call.order));
    check(
      `${customer} went`,
      ran,
      own.map((order) => order.id),
    );
  }
  return faults;
}
