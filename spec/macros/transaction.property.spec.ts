import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { defer, lastValueFrom, Subject } from 'rxjs';
import { Context, RollbackError, Signal } from 'rxlegs';
import { settle, setUp, watch } from '../support/commands.js';
import { user, World } from './support/world.js';

const timings = ['sync', 'promise', 'observable'];
const failures = fc.constantFrom(0, 0, 0, 0, 0, 1, 9);
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4, depthSize: 'medium' },
    tie('leaf'),
    tie('group'),
    tie('group'),
    tie('wrapped'),
  ),
  leaf: fc.oneof(tie('plain'), tie('plain'), tie('keyed')),
  keyed: fc.record({ timing: fc.constantFrom(...timings, 'generator'), failures }),
  plain: fc.record({
    timing: fc.constantFrom(...timings, 'callback'),
    undoTiming: fc.constantFrom(...timings, 'generator'),
    failures,
    undoFails: fc.constantFrom(false, false, false, false, true),
  }),
  group: fc.record({
    kind: fc.constantFrom(
      'sequence',
      'parallel',
      'pipeline',
      'ParallelMacro',
      'SequenceMacro',
      'macro',
      'all',
      'transaction',
      'retried',
    ),
    children: fc.array(tie('tree'), { minLength: 1, maxLength: 3 }),
  }),
  wrapped: fc.record({
    kind: fc.constantFrom(
      'transaction',
      'transaction',
      'retry',
      'interrupt',
      'forEach',
      'denied',
      'approved',
      'deniedLater',
      'approvedLater',
      'caught',
    ),
    children: fc.tuple(tie('tree')),
  }),
}));

function undoErrorsIn(error) {
  return error instanceof RollbackError ? [...error.errors, ...undoErrorsIn(error.cause)] : [];
}

/** Maps the macro in a child context, and requests it. Under 'join' a second caller shares the run. */
function start(world, Macro, { strategy, once, interceptor }) {
  const { context: parent, failures } = setUp();
  const [child, signal, stop] = [new Context({ parent }), new Signal(), new Subject()];
  const app = { parent, signal, failures, locks: 0, busy: watch(signal.busy$) };
  const locking = (_, next) =>
    defer(async () => {
      app.locks++;
      await lastValueFrom(next()).finally(() => app.locks--);
      world.checkCaller('interceptor');
    });
  if (interceptor) parent.commands.intercept(interceptor === 'awaits' ? locking : (_, next) => next());
  child.commands
    .map(signal)
    .toCommand(Macro)
    .withConcurrency(strategy, { key: () => 1 })
    .once(once)
    .cancelOn(stop);
  app.seen = user.run('caller', () => watch(signal.request()));
  const isShared = strategy === 'join' && app.busy.values.at(-1);
  const other = isShared ? user.run('other', () => watch(signal.request())) : undefined;
  app.cancel = {
    never() {},
    leave: () => (other?.leave(), app.seen.leave()),
    cancel: () => signal.cancel(),
    cancelOn: () => stop.next(),
    destroyChild: () => child.destroy(),
    destroyParent: () => parent.destroy(),
  };
  return app;
}

/** A key is taken back once if all its attempts were lost, by `undo` if any gave a value, and never if none was. */
function checkKeys(world, undosSeen) {
  for (const { attempts, undos } of world.byKey.values()) {
    const lost = attempts.filter(({ scopes }) => scopes.some(({ committed }) => !committed));
    const method = attempts.some(({ hasValue }) => hasValue) ? 'undo' : 'undoPartial';
    if (lost.length === attempts.length) expect(undos).toEqual([method]);
    else expect(undos.length).toBeLessThanOrEqual(Math.min(lost.length, 1));
    undosSeen.add(undos[0]);
  }
}

it('random macro trees that fail or are cancelled at random points never leave work half done', async () => {
  const [outcomes, undosSeen] = [new Set(), new Set()];
  const moves = fc.array(fc.nat(1000), { minLength: 5, maxLength: 30 });
  const cancellation = fc.record({
    at: fc.nat(12),
    how: fc.constantFrom('never', 'leave', 'cancel', 'cancelOn', 'destroyChild', 'destroyParent'),
  });
  const mapping = fc.record({
    strategy: fc.constantFrom('exhaust', 'join'),
    once: fc.boolean(),
    interceptor: fc.constantFrom(undefined, 'pipes', 'awaits'),
  });
  const property = fc.asyncProperty(
    fc.array(tree, { minLength: 1, maxLength: 3 }),
    moves,
    cancellation,
    mapping,
    async (children, moves, cancel, mapping) => {
      const world = new World();
      const app = start(world, world.transaction(children, []), mapping);
      const { parent, signal, seen, busy, failures } = app;
      await settle();

      for (let turn = 0; world.pending.size > 0; turn++) {
        const move = moves[turn % moves.length];
        user.run('stranger', () => {
          if (turn === cancel.at) app.cancel[cancel.how]();
          if (move % 5 === 0) world.interrupts.next();
          const end = [...world.pending][move % world.pending.size];
          world.pending.delete(end);
          end?.();
        });
        await settle();
      }
      outcomes.add(seen.status);

      const lostWith = (id) => world.scopesOf.get(id)?.find(({ committed }) => !committed);
      const lost = world.completed.filter(lostWith).reverse();
      expect(world.undone).toHaveLength(lost.length);
      for (const scope of new Set(lost.map(lostWith))) {
        const ofScope = (id) => lostWith(id) === scope;
        expect(world.undone.filter(ofScope)).toEqual(lost.filter(ofScope));
      }
      // Only an inner transaction, rolling back while other branches go on, can undo beside another.
      if (!world.kinds.has('transaction')) expect(world.overlapped).toBe(false);

      const heard = [seen.error, ...failures.map(({ error }) => error)].flatMap(undoErrorsIn);
      expect(world.undoErrors.map((error) => heard.filter((each) => each === error).length)).toEqual(
        world.undoErrors.map(() => 1),
      );

      checkKeys(world, undosSeen);
      expect([world.mistakes, app.locks]).toEqual([[], 0]);

      expect([busy.values.at(-1), world.alive, world.interrupts.observed]).toEqual([false, 0, false]);
      await parent.idle();
      expect(parent.state).not.toBe('destroying');
      expect(watch(signal.request()).status).not.toBe('dropped');
    },
  );
  await fc.assert(property, { seed: 20261221, numRuns: 1000 });
  expect([...outcomes].sort()).toEqual(['cancelled', 'complete', 'failed', 'open']);
  expect(undosSeen).toEqual(new Set([undefined, 'undo', 'undoPartial']));
});
