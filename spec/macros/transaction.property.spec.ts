import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { Observable, retry, Subject, take, takeUntil } from 'rxjs';
import {
  forEach,
  parallel,
  ParallelMacro,
  pipeline,
  preDestroy,
  RollbackError,
  sequence,
  Signal,
  step,
  transaction,
} from 'rxlegs';
import { settle, setUp, watch } from '../support/commands.js';

const timing = fc.constantFrom('sync', 'promise', 'observable');
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4, depthSize: 'medium' },
    tie('leaf'),
    tie('group'),
    tie('group'),
    tie('wrapped'),
  ),
  leaf: fc.record({
    timing,
    undoTiming: timing,
    failures: fc.constantFrom(0, 0, 0, 0, 0, 1, 9),
    undoFails: fc.nat(14).map((n) => n === 14),
  }),
  group: fc.record({
    kind: fc.constantFrom('sequence', 'parallel', 'pipeline', 'ParallelMacro'),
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
    ),
    children: fc.tuple(tie('tree')),
  }),
}));

/** Builds the macro, and keeps its own account of what each step did. */
class World {
  /** Asynchronous work that the test may end next. */
  pending = new Set();
  completed = [];
  undone = [];
  undoing = 0;
  overlapped = false;
  undoErrors = [];
  alive = 0;
  interrupts = new Subject();
  kinds = new Set();

  later(timing, work) {
    if (timing === 'sync') return work();
    if (timing === 'promise')
      return new Promise((resolve) => this.defer(() => resolve((async () => work())())));
    return new Observable((subscriber) =>
      this.defer(() => {
        try {
          subscriber.next(work());
          subscriber.complete();
        } catch (error) {
          subscriber.error(error);
        }
      }),
    );
  }

  defer(end) {
    this.pending.add(end);
    return () => this.pending.delete(end);
  }

  build(node) {
    if (!node.kind) return leaf(this, node);
    this.kinds.add(node.kind);
    const steps = node.children.map((child) => this.build(child));
    const only = () => step(sequence(...steps));
    const interrupted = new Observable((subscriber) =>
      this.interrupts.subscribe(() => subscriber.error('interrupted')),
    );
    return {
      sequence: () => sequence(...steps),
      parallel: () => parallel(...steps),
      pipeline: () => pipeline(...steps),
      ParallelMacro: () =>
        class extends ParallelMacro {
          prepare = () => steps.forEach((each) => this.add(each));
        },
      transaction: () => transaction(steps[0]),
      retry: () => only().withOperators(retry(1)),
      // Does to a step what timeout and retry do, at a moment that the test picks.
      interrupt: () => only().withOperators(takeUntil(interrupted.pipe(take(1))), retry(1)),
      forEach: () => step(forEach(steps[0], { limit: 1 })).withInput(() => [1, 2]),
      denied: () => only().withGuards(() => false),
      approved: () => only().withGuards(() => true),
    }[node.kind]();
  }
}

function leaf(world, { timing, undoTiming, failures, undoFails }) {
  let tries = 0;
  class Leaf {
    id = Symbol();
    constructor() {
      world.alive++;
    }
    execute() {
      return world.later(timing, () => {
        if (tries++ < failures) throw 'step failed';
        world.completed.push(this.id);
        return this.id;
      });
    }
    undo(_payload, result) {
      world.undone.push(this.destroyed ? 'too late' : result);
      world.overlapped ||= world.undoing++ > 0;
      return world.later(undoTiming, () => {
        world.undoing--;
        if (undoFails) throw (world.undoErrors[world.undoErrors.length] = new Error('undo failed'));
      });
    }
    @preDestroy() destroy() {
      this.destroyed = true;
      world.alive--;
    }
  }
  return Leaf;
}

function undoErrorsIn(error) {
  return error instanceof RollbackError ? [...error.errors, ...undoErrorsIn(error.cause)] : [];
}

it('random macro trees that fail or are cancelled at random points never leave work half done', async () => {
  const outcomes = new Set();
  const moves = fc.array(fc.nat(1000), { minLength: 5, maxLength: 30 });
  const cancellation = fc.record({
    at: fc.nat(12),
    how: fc.constantFrom('never', 'leave', 'cancelOn', 'destroy'),
  });
  const property = fc.asyncProperty(
    fc.array(tree, { minLength: 1, maxLength: 3 }),
    moves,
    cancellation,
    async (children, moves, cancel) => {
      const { context, commands, failures } = setUp();
      const [world, signal, stop] = [new World(), new Signal(), new Subject()];
      commands
        .map(signal)
        .toCommand(transaction(world.build({ kind: 'sequence', children })))
        .withConcurrency('exhaust')
        .cancelOn(stop);
      const [busy, seen] = [watch(signal.busy$), watch(signal.request())];
      let committed = seen.status === 'complete';

      for (let turn = 0; world.pending.size > 0; turn++) {
        const move = moves[turn % moves.length];
        if (turn === cancel.at)
          ({ never() {}, leave: seen.leave, cancelOn: () => stop.next(), destroy: () => context.destroy() })[
            cancel.how
          ]();
        if (move % 5 === 0) world.interrupts.next();
        const end = [...world.pending][move % world.pending.size];
        world.pending.delete(end);
        end?.();
        await settle();
        committed ||= seen.status === 'complete';
      }
      outcomes.add(seen.status);

      // Only a retry can carry on after an inner transaction has rolled back.
      const mayRecover =
        world.kinds.has('transaction') && (world.kinds.has('retry') || world.kinds.has('interrupt'));
      expect(new Set(world.undone).size).toBe(world.undone.length);
      expect(world.completed).toEqual(expect.arrayContaining(world.undone));
      if (committed && !mayRecover) expect(world.undone).toEqual([]);
      if (!committed) expect(new Set(world.undone)).toEqual(new Set(world.completed));
      // An inner transaction that fails rolls back while other branches go on, so it has an order of its own.
      const hasBranches = world.kinds.has('parallel') || world.kinds.has('ParallelMacro');
      if (!committed && !mayRecover && !(world.kinds.has('transaction') && hasBranches)) {
        expect([world.undone, world.overlapped]).toEqual([world.completed.toReversed(), false]);
      }

      const heard = [seen.error, ...failures.map(({ error }) => error)].flatMap(undoErrorsIn);
      expect(world.undoErrors.map((error) => heard.filter((each) => each === error).length)).toEqual(
        world.undoErrors.map(() => 1),
      );

      await context.idle();
      expect([busy.values.at(-1), world.alive, world.interrupts.observed]).toEqual([false, 0, false]);
      expect(watch(signal.request()).status).not.toBe('dropped');
    },
  );
  await fc.assert(property, { seed: 20261221, numRuns: 1500 });
  expect([...outcomes].sort()).toEqual(['cancelled', 'complete', 'failed', 'open']);
});
