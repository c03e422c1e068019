import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { defer, retry } from 'rxjs';
import { Context, lazy, macro, parallel, sequence, step, track, transaction } from 'rxlegs';
import { durability, durable, memoryEngine } from 'rxlegs/durable';
import { explore } from 'rxlegs/testing';
import { failureOf } from './support/shop.js';

const ANSWERS = {
  value: (act) => act(),
  promise: async (act) => (await undefined, act()),
  observable: (act) => defer(async () => act()),
  task: (act) => track(Promise.resolve(act())),
  async *generator(act) {
    yield act();
  },
};

const MACROS = {
  sequence: (steps) => sequence(...steps),
  parallel: (steps) => parallel(...steps),
  transaction: (steps) => transaction(sequence(...steps)),
  lazy: (steps) => lazy(async () => parallel(...steps)),
  macro: (steps) => macro((payload, run) => Promise.all(steps.map((each) => run(each, payload)))),
};

const oneOf = (table) => fc.constantFrom(...Object.keys(table));
const leaf = fc.record({ answer: oneOf(ANSWERS), isRetried: fc.boolean() });
const macroOf = (inner) =>
  fc.record({ kind: oneOf(MACROS), steps: fc.array(inner, { minLength: 1, maxLength: 3 }) });
const workflow = macroOf(fc.oneof(leaf, macroOf(leaf)));

/** All of the workflow's steps are sound, unless the first is told to forget its undo. */
const scenarioOf =
  (shape, { isDurable, forgets }) =>
  async (faults) => {
    const keys = new Set();
    let count = 0;
    const build = ({ kind, steps, answer, isRetried }) => {
      if (kind) return MACROS[kind](steps.map(build));
      const isForgetful = forgets && count === 0;
      class Write {
        static readonly label = `Write${count++}`;
        execute(_, { idempotencyKey: key }) {
          return ANSWERS[answer](() => (keys.add(key), key));
        }
        undo(_, key) {
          if (!isForgetful) keys.delete(key);
        }
        undoPartial(_, run) {
          keys.delete(run.idempotencyKey);
        }
      }
      return isRetried ? step(Write).withOperators(retry(1)) : Write;
    };
    const steps = sequence(build(shape), build({ answer: 'promise' }));
    const Work = isDurable ? durable('work', steps) : transaction(steps);
    const context = new Context().install(faults);
    if (isDurable) context.install(durability(memoryEngine(), { workflows: [Work] }));
    const errors = [];
    context.errors$.subscribe(({ error }) => error.name === 'InjectedFault' || errors.push(error));
    await context.initialize();

    const expected = await context.call(Work).then(
      () => count,
      () => 0,
    );
    expect([keys.size, errors]).toEqual([expected, []]);
  };

it.each([
  ['transaction', false, 25],
  ['durable run', true, 6],
])(
  'explore passes any sound %s, and finds one undo that does nothing in it',
  (_, isDurable, numRuns) =>
    fc.assert(
      fc.asyncProperty(workflow, async (shape) => {
        await explore(scenarioOf(shape, { isDurable, forgets: false }));
        await failureOf(scenarioOf(shape, { isDurable, forgets: true }), { faults: ['fail'] });
      }),
      { seed: 16, numRuns },
    ),
  180_000,
);
