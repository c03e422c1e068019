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
    undoFails: fc.constantFrom(false, false, false, false, true),
  }),
  group: fc.record({
    kind: fc.constantFrom('sequence', 'parallel', 'pipeline', 'ParallelMacro', 'transaction', 'retried'),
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
  /** The transactions around each step, innermost first. */
  scopesOf = new Map();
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

  /** Each run of a transaction gets a new scope, which its steps inject and its last step marks. */
  transaction(children, outerScopes) {
    class Scope {
      committed = false;
    }
    class Commit {
      static inject = [Scope];
      constructor(readonly scope) {}
      execute = () => (this.scope.committed = true);
    }
    const steps = children.map((child) => this.build(child, [Scope, ...outerScopes]));
    return sequence(step(transaction(sequence(...steps, Commit))).withInput(() => new Scope()));
  }

  build(node, scopes) {
    if (!node.kind) return leaf(this, node, scopes);
    this.kinds.add(node.kind);
    if (node.kind === 'transaction') return this.transaction(node.children, scopes);
    if (node.kind === 'retried') {
      return this.build({ kind: 'retry', children: [{ ...node, kind: 'transaction' }] }, scopes);
    }
    const steps = node.children.map((child) => this.build(child, scopes));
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
      retry: () => only().withOperators(retry(1)),
      // Does to a step what timeout and retry do, at a moment that the test picks.
      interrupt: () => only().withOperators(takeUntil(interrupted.pipe(take(1))), retry(1)),
      forEach: () => step(forEach(steps[0], { limit: 1 })).withInput(() => [1, 2]),
      denied: () => only().withGuards(() => false),
      approved: () => only().withGuards(() => true),
    }[node.kind]();
  }
}

function leaf(world, { timing, undoTiming, failures, undoFails }, scopes) {
  let tries = 0;
  class Leaf {
    static inject = scopes;
    id = Symbol();
    constructor(...scopes) {
      world.scopesOf.set(this.id, scopes);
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
        .toCommand(world.transaction(children, []))
        .withConcurrency('exhaust')
        .cancelOn(stop);
      const [busy, seen] = [watch(signal.busy$), watch(signal.request())];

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

      await context.idle();
      expect([busy.values.at(-1), world.alive, world.interrupts.observed]).toEqual([false, 0, false]);
      expect(watch(signal.request()).status).not.toBe('dropped');
    },
  );
  await fc.assert(property, { seed: 20261221, numRuns: 1500 });
  expect([...outcomes].sort()).toEqual(['cancelled', 'complete', 'failed', 'open']);
});
