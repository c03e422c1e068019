import { beforeEach, describe, expect, it } from '@jest/globals';
import { Subject } from 'rxjs';
import { Context, ContextStarted, Signal } from 'rxlegs';
import { command, deferred, gated, settle, setUp, throwing, watch } from '../support/commands.js';

const failure = new Error('No.');

let context, failures, log;
beforeEach(() => {
  ({ context, failures } = setUp());
  log = [];
});

describe.each([
  {
    transition: 'initialize',
    path: [],
    from: 'uninitialized',
    during: 'initializing',
    to: 'active',
    order: [1, 2],
  },
  {
    transition: 'suspend',
    path: ['initialize'],
    from: 'active',
    during: 'suspending',
    to: 'suspended',
    order: [2, 1],
  },
  {
    transition: 'resume',
    path: ['initialize', 'suspend'],
    from: 'suspended',
    during: 'resuming',
    to: 'active',
    order: [1, 2],
  },
  {
    transition: 'destroy',
    path: ['initialize'],
    from: 'active',
    during: 'destroying',
    to: 'destroyed',
    order: [2, 1],
  },
])('$transition', ({ transition, path, from, during, to, order }) => {
  beforeEach(async () => {
    for (const earlier of path) await context[earlier]();
  });

  it('runs before, when and after handlers in order, and is over when the call returns', async () => {
    for (const timing of ['after', 'when', 'before']) {
      for (const number of [1, 2])
        context[timing](transition, () => log.push(`${timing} ${number} ${context.state}`));
    }
    const moved = context[transition]();
    expect(log).toEqual([
      ...order.map((number) => `before ${number} ${during}`),
      ...order.map((number) => `when ${number} ${during}`),
      ...order.map((number) => `after ${number} ${to}`),
    ]);
    await expect(moved).resolves.toBeUndefined();
  });

  it('waits for each before handler in turn, as a promise or an Observable', async () => {
    const [promised, observed] = [deferred(), new Subject()];
    const handlers = [() => promised.promise, () => observed];
    for (const number of order) context.before(transition, handlers[number - 1]);
    const moved = context[transition]();
    await settle();
    expect(observed.observed).toBe(false);
    promised.resolve();
    await settle();
    expect([observed.observed, context.state]).toEqual([true, during]);
    observed.complete();
    await moved;
    expect(context.state).toBe(to);
  });

  it.each([
    ['throws', throwing(failure)],
    ['rejects', () => Promise.reject(failure)],
  ])('is vetoed by a before handler that %s, and can be tried again', async (_, veto) => {
    const states = watch(context.state$);
    let handler = veto;
    context.before(transition, () => handler()).when(transition, () => log.push('when'));
    await expect(context[transition]()).rejects.toBe(failure);
    expect([states.values, log, failures]).toEqual([[from, during, from], [], []]);
    handler = () => {};
    await context[transition]();
    expect([context.state, log]).toEqual([to, ['when']]);
  });

  it('reports a when or after handler that fails, and goes on', async () => {
    context.when(transition, throwing(failure)).after(transition, () => log.push('after'));
    context.after(transition, throwing(failure));
    await context[transition]();
    expect([context.state, log]).toEqual([to, ['after']]);
    expect(failures).toEqual(
      ['when', 'after'].map((timing) => ({ error: failure, source: `${timing}('${transition}')` })),
    );
  });

  it('happens once when it is asked for again, meanwhile or afterwards', async () => {
    const gate = deferred();
    context.before(transition, () => log.push('before') && gate.promise);
    context.when(transition, () => void context[transition]());
    const both = [context[transition](), context[transition]()];
    gate.resolve();
    await Promise.all(both);
    await context[transition]();
    expect([context.state, log]).toEqual([to, ['before']]);
  });

  it('asks a before handler that another one adds', async () => {
    context.before(transition, () => context.before(transition, throwing(failure)));
    await expect(context[transition]()).rejects.toBe(failure);
  });
});

describe('the lifecycle', () => {
  it('shows every state in state$, which completes at the end', async () => {
    const states = watch(context.state$);
    for (const transition of ['initialize', 'suspend', 'resume', 'destroy']) await context[transition]();
    expect(states.values.join(' ')).toBe(
      'uninitialized initializing active suspending suspended resuming active destroying destroyed',
    );
    expect(states.status).toBe('complete');
    expect(watch(context.state$)).toMatchObject({ values: ['destroyed'], status: 'complete' });
  });

  it.each([
    [[], 'suspend', 'uninitialized'],
    [[], 'resume', 'uninitialized'],
    [['initialize', 'suspend'], 'initialize', 'suspended'],
    [['destroy'], 'initialize', 'destroyed'],
  ])('after %j refuses to %s', async (path, transition, state) => {
    for (const earlier of path) await context[earlier]();
    await expect(context[transition]()).rejects.toThrow(`Cannot ${transition} a context that is ${state}.`);
    expect(context.state).toBe(state);
  });

  it('runs the handlers of suspend and resume each time', async () => {
    context.when('suspend', () => log.push('suspend')).when('resume', () => log.push('resume'));
    for (const transition of ['initialize', 'suspend', 'resume', 'suspend']) await context[transition]();
    expect(log).toEqual(['suspend', 'resume', 'suspend']);
  });

  it('leaves runs, signals and children working while it is suspended', async () => {
    class Save extends Signal {}
    const { Command, active } = gated();
    const child = new Context({ parent: context });
    context.commands.map(Save).toCommand(Command);
    await Promise.all([context.initialize(), child.initialize()]);
    context.signal(Save).dispatch(1);
    await context.suspend();
    context.signal(Save).dispatch(2);
    expect([active(), child.state]).toEqual([[1, 2], 'active']);
  });

  it('does not wait for a when handler, and reports its rejection', async () => {
    const gate = deferred();
    await context.when('initialize', () => gate.promise).initialize();
    gate.reject(failure);
    await settle();
    expect(failures).toEqual([{ error: failure, source: "when('initialize')" }]);
  });

  it("calls a late when('initialize') or after('initialize') handler at once, and refuses a late before", async () => {
    const addBefore = () => context.before('initialize', () => {});
    context.when('initialize', () => context.when('initialize', () => log.push('nested')));
    await context.when('initialize', addBefore).initialize();
    context.when('initialize', () => log.push('when')).after('initialize', () => log.push('after'));
    expect(log).toEqual(['nested', 'when', 'after']);
    expect(addBefore).toThrow('would never run: the context is initialized already.');
    expect(failures[0].error.message).toMatch('would never run');
  });
});

describe('ContextStarted', () => {
  it('is dispatched once, after the after handlers, to a mapping that a config made', async () => {
    context.configure(({ commands }) =>
      commands.map(ContextStarted).toCommand(command('Start', () => log.push(context.state))),
    );
    context.after('initialize', () => log.push('after'));
    for (const transition of ['initialize', 'initialize', 'suspend', 'resume']) await context[transition]();
    expect(log).toEqual(['after', 'active']);
  });

  it('is private to each context', async () => {
    const child = new Context({ parent: context });
    context.signal(ContextStarted).subscribe(() => log.push('parent'));
    child.signal(ContextStarted).subscribe(() => log.push('child'));
    await child.initialize();
    expect(log).toEqual(['child']);
    await context.initialize();
    expect(log).toEqual(['child', 'parent']);
  });

  it('is not dispatched after a veto', async () => {
    const started = watch(context.signal(ContextStarted));
    await expect(context.before('initialize', throwing(failure)).initialize()).rejects.toBe(failure);
    expect(started.values).toEqual([]);
  });
});
