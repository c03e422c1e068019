import { AsyncLocalStorage } from 'node:async_hooks';
import { Observable, retry, Subject, take, takeUntil, tap } from 'rxjs';
import {
  AsyncCommand,
  forEach,
  macro,
  parallel,
  ParallelMacro,
  pipeline,
  preDestroy,
  sequence,
  SequenceMacro,
  step,
  transaction,
} from 'rxlegs';

export const user = new AsyncLocalStorage();

/** Builds the macro, and keeps its own account of what each step did. */
export class World {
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
  /** For the steps that send an idempotency key: its attempts, and the calls that took it back. */
  byKey = new Map();
  mistakes = [];

  /** Gives true, so that it can be a guard. */
  checkCaller = (where) => {
    if (user.getStore() !== 'caller') this.mistakes.push(`${where} saw ${user.getStore()}`);
    return true;
  };

  later(timing, work) {
    if (timing === 'sync') return work();
    if (timing === 'generator') return this.generate(work);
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

  async *generate(work) {
    yield await this.later('promise', work);
    this.checkCaller('generator');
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
    if (!node.kind) return (node.undoTiming ? leaf : keyedLeaf)(this, node, scopes);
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
    const classMacro = (Base) =>
      class extends Base {
        prepare = () => steps.forEach((each) => this.add(each));
      };
    const asking = (timing, answer) =>
      only().withGuards(
        () => this.later(timing, () => answer),
        () => this.checkCaller('guard'),
      );
    return {
      sequence: () => sequence(...steps),
      parallel: () => parallel(...steps),
      pipeline: () => pipeline(...steps),
      ParallelMacro: () => classMacro(ParallelMacro),
      SequenceMacro: () => classMacro(SequenceMacro),
      macro: () =>
        macro(async (_, run) => {
          for (const each of steps) await run(each).then(() => this.checkCaller('function'));
        }),
      all: () => macro((_, run) => Promise.all(steps.map((each) => run(each)))),
      caught: () => macro((_, run) => run(steps[0]).catch(() => {})),
      retry: () => only().withOperators(tap({ error: () => this.checkCaller('operator') }), retry(1)),
      // Does to a step what timeout and retry do, at a moment that the test picks.
      interrupt: () => only().withOperators(takeUntil(interrupted.pipe(take(1))), retry(1)),
      forEach: () => step(forEach(steps[0], { limit: 1 })).withInput(() => [1, 2]),
      denied: () => asking('sync', false),
      approved: () => asking('sync', true),
      deniedLater: () => asking('observable', false),
      approvedLater: () => asking('promise', true),
    }[node.kind]();
  }
}

function leaf(world, { timing, undoTiming, failures, undoFails }, scopes) {
  let tries = 0;
  class Leaf extends (timing === 'callback' ? AsyncCommand : Object) {
    static inject = scopes;
    id = Symbol();
    constructor(...scopes) {
      super();
      world.scopesOf.set(this.id, scopes);
      world.alive++;
    }
    execute() {
      world.checkCaller('execute');
      if (timing === 'callback')
        return void world.defer(() =>
          this.dispatchComplete(tries++ >= failures && world.completed.push(this.id) > 0),
        );
      return world.later(timing, () => {
        if (tries++ < failures) throw 'step failed';
        world.completed.push(this.id);
        return this.id;
      });
    }
    undo(_payload, result) {
      world.checkCaller('undo');
      world.undone.push(this.destroyed ? 'too late' : timing === 'callback' ? this.id : result);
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

/** A step that sends its key to a server, where it has some effect as soon as it begins. */
function keyedLeaf(world, { timing, failures }, scopes) {
  let tries = 0;
  const takeBack = (key, how) => {
    world.checkCaller(how);
    world.byKey.get(key).undos.push(how);
    return world.later('promise', () => {});
  };
  return class Keyed {
    static inject = scopes;
    constructor(...scopes) {
      this.scopes = scopes;
    }
    execute(_payload, { idempotencyKey: key }) {
      if (!world.byKey.has(key)) world.byKey.set(key, { type: Keyed, attempts: [], undos: [] });
      const { type, attempts, undos } = world.byKey.get(key);
      if (type !== Keyed || undos.length > 0) world.mistakes.push('a key was used again');
      attempts.push(this);
      return world.later(timing, () => {
        if (tries++ < failures) throw 'step failed';
        this.hasValue = true;
        return key;
      });
    }
    undo = (_payload, key) => takeBack(key, 'undo');
    undoPartial = (_payload, run) => takeBack(run.idempotencyKey, 'undoPartial');
  };
}
