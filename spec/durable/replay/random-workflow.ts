// Random workflows, and the fake server that their steps act on.
import fc from 'fast-check';
import { catchError, Observable, of, retry, Subject, takeUntil } from 'rxjs';
import {
  forEach,
  labelAll,
  lazy,
  macro,
  parallel,
  ParallelMacro,
  pipeline,
  sequence,
  SequenceMacro,
  step,
  transaction,
} from 'rxlegs';

const timing = fc.constantFrom('sync', 'promise', 'promise', 'observable');
export const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 3, depthSize: 'medium' },
    tie('leaf'),
    tie('group'),
    tie('group'),
    tie('wrapped'),
  ),
  leaf: fc.record({
    timing,
    undoTiming: timing,
    methods: fc.constantFrom('undo', 'undo', 'both', 'none'),
    operators: fc.constantFrom('none', 'none', 'retry', 'timeout and retry', 'timeout and fallback'),
    refusals: fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 1, 1, Infinity),
    undoRefusals: fc.constantFrom(0, 0, 0, 0, 0, 0, 1),
  }),
  group: fc.record({
    kind: fc.constantFrom(
      'sequence',
      'parallel',
      'pipeline',
      'SequenceMacro',
      'ParallelMacro',
      'macro',
      'Promise.all',
    ),
    children: fc.array(tie('tree'), { minLength: 1, maxLength: 3 }),
  }),
  wrapped: fc.record({
    kind: fc.constantFrom('transaction', 'caught', 'caught', 'forEach', 'lazy', 'guard', 'slow guard'),
    children: fc.tuple(tie('tree')),
  }),
}));

/** Tells the runs of one step apart, under `forEach`. */
export class Item {
  constructor(readonly path) {}
}

/** One process's way to the server. Nothing gets through once that process has died. */
export class Line {
  isDead = false;
}

/** It honours idempotency keys, and keeps the account that the test checks. */
export class Server {
  /** Requests in flight, which the test ends in any order. */
  pending = new Set();
  timeouts = new Subject();
  /** By key. */
  requests = new Map();
  /** The `caught` transactions that the workflow saw fail. */
  caught = [];
  wrongUndos = [];
  isRefusing = true;
  #answers = 0;

  request(key, leaf, path) {
    if (!this.requests.has(key))
      this.requests.set(key, { leaf, path, calls: 0, undoCalls: 0, hasActed: false, isUndone: false });
    return this.requests.get(key);
  }

  act(key, leaf, path) {
    const request = this.request(key, leaf, path);
    if (request.calls++ < leaf.refusals && this.isRefusing && !request.hasActed) throw new Error('refused');
    request.hasActed ||= !request.isUndone;
    return { key, id: leaf.id, path };
  }

  undo(key, leaf, path) {
    const request = this.request(key, leaf, path);
    if (request.undoCalls++ < leaf.undoRefusals) throw new Error('undo refused');
    request.isUndone = true;
  }

  /** A guard that is asked again may well say something else. */
  approve() {
    return this.#answers++ % 3 !== 1;
  }

  later(line, timing, work) {
    if (line.isDead) return new Promise(() => {});
    if (timing === 'sync') return work();
    const defer = (end) => {
      const request = { line, end };
      this.pending.add(request);
      return () => this.pending.delete(request);
    };
    if (timing === 'promise') return new Promise((resolve) => defer(() => resolve((async () => work())())));
    // It acts at once and answers later, so one that is cut short has acted.
    return new Observable((subscriber) => {
      const value = work();
      return defer(() => (subscriber.next(value), subscriber.complete()));
    });
  }
}

export function workflowOf(server, root) {
  let count = 0;

  class Caught {
    static inject = [Item, Line];
    constructor(
      readonly item,
      readonly line,
    ) {}
    execute = (id) =>
      server.later(this.line, 'sync', () => void server.caught.push({ id, path: this.item.path }));
  }
  labelAll({ Caught });

  function build(node, scopes) {
    const id = count++;
    if (!node.kind) return leafOf(server, { ...node, id, scopes });
    const steps = node.children.map((child) =>
      build(child, node.kind === 'caught' ? [...scopes, id] : scopes),
    );
    const [only] = steps;
    const classMacro = (Base) =>
      class extends Base {
        prepare = () => steps.forEach((each) => this.add(each));
      };
    return {
      sequence: () => sequence(...steps),
      parallel: () => parallel(...steps),
      pipeline: () => pipeline(...steps),
      SequenceMacro: () => classMacro(SequenceMacro),
      ParallelMacro: () => classMacro(ParallelMacro),
      macro: () =>
        macro(async (payload, run) => {
          for (const each of steps) payload = await run(each, payload);
          return payload;
        }),
      // The second step of each branch gets its position by when the first one ends.
      'Promise.all': () => {
        const seconds = steps.map(() => leafOf(server, { ...PLAIN, id: count++, scopes }));
        return macro((payload, run) =>
          Promise.all(steps.map(async (each, index) => run(seconds[index], await run(each, payload)))),
        );
      },
      transaction: () => transaction(only),
      caught: () => macro((payload, run) => run(transaction(only), payload).catch(() => run(Caught, id))),
      forEach: () => pipeline(Split, forEach(only, { limit: 2 })),
      lazy: () => lazy(async () => only),
      guard: () => step(sequence(only)).withGuards(() => server.approve()),
      'slow guard': () =>
        step(sequence(only)).withGuards(() => server.later({}, 'promise', () => server.approve())),
    }[node.kind]();
  }
  return build(root, []);
}

const PLAIN = {
  timing: 'promise',
  undoTiming: 'sync',
  methods: 'undo',
  operators: 'none',
  refusals: 0,
  undoRefusals: 0,
};

class Split {
  static inject = [Item];
  constructor(readonly item) {}
  execute = () => ['a', 'b'].map((name) => new Item(this.item.path + name));
}
labelAll({ Split });

function leafOf(server, leaf) {
  class Leaf {
    static inject = [Item, Line];
    static label = `Leaf${leaf.id}`;
    constructor(
      readonly item,
      readonly line,
    ) {}
    execute(_, { idempotencyKey }) {
      return server.later(this.line, leaf.timing, () => server.act(idempotencyKey, leaf, this.item.path));
    }
  }
  function takeBack(key) {
    return server.later(this.line, leaf.undoTiming, () => server.undo(key, leaf, this.item.path));
  }
  if (leaf.methods !== 'none') {
    Leaf.prototype.undo = function (_, result) {
      if (result.id !== leaf.id || result.path !== this.item.path) server.wrongUndos.push(result);
      return takeBack.call(this, result.key);
    };
  }
  if (leaf.methods === 'both') {
    Leaf.prototype.undoPartial = function (_, run) {
      return takeBack.call(this, run.idempotencyKey);
    };
  }

  // Only `undoPartial` can take back an Observable that a timeout has cut short.
  const mayTimeOut = leaf.timing !== 'observable' || leaf.methods !== 'undo';
  const timedOut = new Observable((subscriber) =>
    server.timeouts.subscribe(() => mayTimeOut && subscriber.error(new Error('timed out'))),
  );
  const operators = {
    none: [],
    retry: [retry(1)],
    'timeout and retry': [takeUntil(timedOut), retry(1)],
    'timeout and fallback': [takeUntil(timedOut), catchError(() => of('fallback'))],
  };
  return step(Leaf).withOperators(...operators[leaf.operators]);
}
