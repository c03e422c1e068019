import { beforeEach, describe, expect, it } from '@jest/globals';
import { Subject } from 'rxjs';
import { Context, ContextStarted, sequence, Signal, transaction } from 'rxlegs';
import { closing } from '../injector/support.js';
import { command, deferred, gated, settle, setUp, throwing, watch } from '../support/commands.js';

class Save extends Signal {}
class Private extends Signal {}
const failure = new Error('No.');

let context, failures, log;
beforeEach(() => {
  ({ context, failures } = setUp());
  log = [];
});

function keepSingleton({ injector }, name, then?) {
  const type = closing(log, name, [], then);
  injector.map(type).asSingleton();
  injector.get(type);
}

/** Starts a transaction whose rollback lasts until the returned gate is resolved. */
function startTransaction(owner) {
  const gate = deferred();
  const undo = () => gate.promise.then(() => log.push('undone'));
  watch(
    owner.execute(
      transaction(
        sequence(
          command('Reserve', () => 1, undo),
          gated().Command,
        ),
      ),
    ),
  );
  return gate;
}

describe('destroy', () => {
  it.each([[[]], [['initialize']], [['initialize', 'suspend']], [['destroy']]])(
    'is legal after %j',
    async (path) => {
      context.when('destroy', () => log.push('when'));
      for (const transition of path) await context[transition]();
      await context.destroy();
      expect([context.state, log]).toEqual(['destroyed', ['when']]);
    },
  );

  it.each([
    ['initialize', []],
    ['suspend', ['initialize']],
    ['resume', ['initialize', 'suspend']],
  ])('overtakes a waiting %s, which rejects and runs nothing more', async (transition, path) => {
    for (const earlier of path) await context[earlier]();
    const gate = deferred();
    context.before(transition, () => gate.promise).when(transition, () => log.push('when'));
    const overtaken = context[transition]();
    await context.destroy();
    gate.resolve();
    await expect(overtaken).rejects.toThrow(`Cannot ${transition} the context: destroy() came first.`);
    expect([context.state, log]).toEqual(['destroyed', []]);
  });

  it('from a config or a handler stops the rest of initialize', async () => {
    const other = new Context().configure(
      () => void other.destroy(),
      () => log.push('config'),
    );
    await expect(other.initialize()).rejects.toThrow('destroy() came first');
    const started = watch(context.signal(ContextStarted));
    context.after('initialize', () => void context.destroy()).after('initialize', () => log.push('after'));
    await context.initialize();
    expect([context.state, log, started.values]).toEqual(['destroyed', [], []]);
  });

  it('destroys children newest first, cancels runs, tears the injector down and completes signals', () => {
    for (const name of ['older child', 'newer child']) keepSingleton(new Context({ parent: context }), name);
    keepSingleton(context, 'singleton');
    for (const timing of ['before', 'when', 'after']) context[timing]('destroy', () => log.push(timing));
    const { Command, runs } = gated();
    context.commands.map(Save).toCommand(Command);
    context.signal(Save).subscribe({ complete: () => log.push('signal') });
    const request = watch(context.signal(Save).request());
    runs[0].run.abortSignal.addEventListener('abort', () => log.push('run'));
    void context.destroy();
    expect(log).toEqual([
      'before',
      'newer child',
      'older child',
      'when',
      'run',
      'singleton',
      'signal',
      'after',
    ]);
    expect([request.status, context.state]).toEqual(['cancelled', 'destroyed']);
  });

  it('starts no queued run, and leaves a plain trigger', async () => {
    const trigger = new Subject();
    const { Command, started, active } = gated();
    context.commands.map(trigger).toCommand(Command).withConcurrency('concat');
    trigger.next(1);
    trigger.next(2);
    await context.destroy();
    expect([started(), active(), trigger.observed]).toEqual([[1], [], false]);
  });

  it.each(['its own', "a child's"])('waits for %s rollback before it destroys a service', async (whose) => {
    keepSingleton(context, 'singleton');
    const gate = startTransaction(whose === 'its own' ? context : new Context({ parent: context }));
    const destroyed = context.destroy();
    await settle();
    expect([context.state, log]).toEqual(['destroying', []]);
    expect(() => new Context({ parent: context })).toThrow(
      'Cannot make a child of a context that is destroying.',
    );
    gate.resolve();
    await destroyed;
    expect(log).toEqual(['undone', 'singleton']);
  });

  it('that is vetoed, here or by a child, leaves the context working', async () => {
    const child = new Context({ parent: context }).before('destroy', throwing(failure));
    const { Command, active } = gated();
    context.commands.map(Save).toCommand(Command);
    context.signal(Save).dispatch(1);
    await expect(child.destroy()).rejects.toBe(failure);
    await expect(context.destroy()).rejects.toBe(failure);
    context.signal(Save).dispatch(2);
    expect([context.state, child.state, active()]).toEqual(['uninitialized', 'uninitialized', [1, 2]]);
  });

  it('reports a @preDestroy that throws, goes on, and then completes errors$', async () => {
    const errors = watch(context.errors$);
    keepSingleton(context, 'Cart');
    keepSingleton(context, 'Socket', throwing(failure));
    await context.destroy();
    expect(log).toEqual(['Socket', 'Cart']);
    expect(errors).toMatchObject({ values: [{ error: failure, source: 'Socket' }], status: 'complete' });
  });

  it("does not wait for an asynchronous @preDestroy, and a child's rejection goes to the parent", async () => {
    const { context: child } = setUp({ parent: context });
    const gate = deferred();
    keepSingleton(child, 'Socket', () => gate.promise);
    await child.destroy();
    gate.reject(failure);
    await settle();
    expect(failures).toEqual([{ error: failure, source: 'Socket' }]);
  });

  it('gives a late caller a signal that has completed, and runs no command', async () => {
    await context.destroy();
    expect(context.signal(Save)).toBeInstanceOf(Save);
    expect(watch(context.signal(Save)).status).toBe('complete');
    expect(watch(context.signal(Save).request()).status).toBe('unmapped');
    expect(watch(context.execute(command('Late', () => log.push('ran')))).error.message).toMatch('destroyed');
    expect(log).toEqual([]);
  });
});

describe('a destroyed child', () => {
  it('takes away its mappings and completes its own signals, but not those of the tree', async () => {
    const child = new Context({ parent: context });
    child.injector.map(Private).asSingleton();
    child.commands.map(Save).toCommand(command('InChild', () => log.push('child')));
    context.commands.map(Save).toCommand(command('InParent', () => log.push('parent')));
    const signals = [child.signal(Private), child.signal(Save), context.signal(Private)].map(watch);
    await child.destroy();
    context.signal(Save).dispatch();
    expect(log).toEqual(['parent']);
    expect(signals.map(({ status }) => status)).toEqual(['complete', 'open', 'open']);
  });
});

describe('idle', () => {
  function watchIdle(owner) {
    const seen = { idle: false };
    owner.idle().then(() => (seen.idle = true));
    return async () => (await settle(), seen.idle);
  }

  it("waits for active and queued runs, a descendant's too, but a child does not wait for its parent", async () => {
    const child = new Context({ parent: context });
    const { Command, runs } = gated();
    new Context({ parent: child }).commands.map(Save).toCommand(Command).withConcurrency('concat');
    watch(context.execute(Command));
    context.signal(Save).dispatch();
    context.signal(Save).dispatch();
    const [isParentIdle, isChildIdle] = [context, child].map(watchIdle);
    runs[1].finish();
    expect(await isChildIdle()).toBe(false);
    runs[2].finish();
    expect([await isChildIdle(), await isParentIdle()]).toEqual([true, false]);
    runs[0].fail(failure);
    expect(await isParentIdle()).toBe(true);
  });

  it('waits for a run that the end of another starts', async () => {
    const { Command, runs } = gated();
    context.execute(Command).subscribe({ complete: () => watch(context.execute(Command)) });
    const isIdle = watchIdle(context);
    runs[0].finish();
    expect(await isIdle()).toBe(false);
    runs[1].finish();
    expect(await isIdle()).toBe(true);
  });

  it('does not wait for a run in the background', async () => {
    const { Command, active } = gated();
    context.commands.map(Save).toCommand(Command).inBackground();
    context.signal(Save).dispatch(1);
    expect([await watchIdle(context)(), active()]).toEqual([true, [1]]);
  });

  it('resolves once destroy has cancelled the runs and their rollbacks are over', async () => {
    const gate = startTransaction(context);
    const isIdle = watchIdle(context);
    void context.destroy();
    expect(await isIdle()).toBe(false);
    gate.resolve();
    expect(await isIdle()).toBe(true);
  });
});
