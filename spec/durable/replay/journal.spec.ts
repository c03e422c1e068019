import { afterEach, describe, expect, it } from '@jest/globals';
import { catchError, NEVER, of, retry, Subject, takeUntil, throwError, mergeMap } from 'rxjs';
import {
  AbandonedStepError,
  Context,
  forEach,
  macro,
  parallel,
  pipeline,
  preDestroy,
  sequence,
  step,
  undoable,
} from 'rxlegs';
import { durability, durable, DurableRuns, memoryEngine } from 'rxlegs/durable';
import { formatTrace, trace } from 'rxlegs/inspect';
import { command, script } from '../support/app.js';
import { until } from '../support/scenario.js';

const contexts = [];
afterEach(() => Promise.all(contexts.splice(0).map((context) => context.destroy())));

/** A worker for the workflow `test`, whose one run has the id `x`. Destroying it records nothing in flight. */
async function worker(body, engine = memoryEngine()) {
  const Workflow = durable('test', body, { id: () => 'x' });
  const context = new Context().install(
    durability(engine, { workflows: [Workflow], stopTimeout: 0, undoAttempts: 1 }),
  );
  const [errors, events] = [[], []];
  context.errors$.subscribe(({ error }) => errors.push(error));
  const tracing = trace(context).subscribe((event) => events.push(event));
  contexts.push(context);
  await context.initialize();
  const runs = context.injector.get(DurableRuns);
  return {
    context,
    errors,
    events,
    tracing,
    runs,
    start: (payload = 'x') => runs.start(Workflow, payload),
    call: (payload = 'x') => context.call(Workflow, payload).catch((error) => error),
    result: () => runs.result(Workflow, 'x').catch((error) => error),
    restart: async (changed = body) => (await context.destroy(), worker(changed, engine)),
  };
}

/** Leaves a run with `entry` in flight, and gives the worker that takes over. */
async function interrupted(steps, entry, body, changed = body) {
  const release = steps.hold(entry);
  const first = await worker(body);
  await first.start();
  await steps.reaches(entry);
  release({ isDead: true });
  return first.restart(changed);
}

function timeoutOn(trigger) {
  return takeUntil(trigger.pipe(mergeMap(() => throwError(() => new Error('timed out')))));
}

describe('a replay', () => {
  it("gives a timeout's fallback again, and still undoes the charge that it hid", async () => {
    const steps = script();
    const timeUp = new Subject();
    const Charge = step(steps.step('Charge')).withOperators(
      timeoutOn(timeUp),
      catchError(() => of('fallback')),
    );
    const [charge, ship] = [steps.hold('Charge x'), steps.hold('Ship fallback')];
    const first = await worker(pipeline(Charge, steps.step('Ship', [])));
    await first.start();
    await steps.reaches('Charge x');
    timeUp.next();
    await steps.reaches('Ship fallback');
    charge();
    ship({ isDead: true });
    await until(async () => (await first.runs.list())[0].steps === 1);
    await new Promise((resolve) => setTimeout(resolve));
    steps.fail('Ship fallback');

    const second = await first.restart();
    expect((await second.result()).message).toBe('Ship fallback failed');
    expect(steps.log).toEqual(['Charge x', 'Ship fallback', 'Ship fallback', 'undo Charge x']);
  });

  it('hands each branch of a Promise.all its own results, in the order that they came', async () => {
    const steps = script();
    const [Load, Save] = [steps.step('Load'), steps.step('Save')];
    const body = macro((_, run) =>
      Promise.all(['a', 'b'].map(async (item) => run(Save, await run(Load, item)))),
    );
    const [loadA, saveA] = [steps.hold('Load a'), steps.hold('Save a')];
    const first = await worker(body);
    await first.start();
    await steps.reaches('Save b');
    loadA();
    await steps.reaches('Save a');
    saveA({ isDead: true });

    expect(await (await first.restart()).result()).toEqual(['a', 'b']);
    expect(steps.log).toEqual(['Load a', 'Load b', 'Save b', 'Save a', 'Save a']);
  });

  it('asks no guard and calls no hook of a recorded step again', async () => {
    const steps = script();
    const calls = [];
    const A = step(steps.step('A'))
      .withGuards(() => calls.push('guard') === 1)
      .withHooks(() => calls.push('hook'));
    const second = await interrupted(steps, 'B x', sequence(A, steps.step('B')));
    expect([await second.result(), calls]).toEqual([
      ['x', 'x'],
      ['guard', 'hook'],
    ]);
  });

  it('takes an error in an input for the same, though a deploy has moved the line that makes it', async () => {
    const steps = script();
    const Tell = steps.step('Tell');
    const before = step(Tell).withInput(() => new Error('late'));
    const after = step(Tell).withInput(() => new Error('late'));
    expect((await (await interrupted(steps, 'Tell Error: late', before, after)).result()).message).toBe(
      'late',
    );
    expect(steps.log).toEqual(['Tell Error: late', 'Tell Error: late']);
  });

  it('shows in the trace that the run is resumed, and which steps are replayed', async () => {
    const steps = script();
    const second = await interrupted(steps, 'B x', pipeline(steps.step('A'), steps.step('B')));
    await second.result();
    expect(formatTrace(second.events, { durations: false }).split('\n').slice(1)).toEqual([
      '✓ test  succeeded (resumed)',
      '└─ ✓ pipeline  succeeded',
      '   ├─ ✓ A  succeeded (replayed)',
      '   └─ ✓ B  succeeded',
    ]);
  });

  it('shows an undo that kept failing as failed', async () => {
    const steps = script();
    steps.fail('B x');
    steps.fail('undo A x');
    const app = await worker(pipeline(steps.step('A'), steps.step('B')));
    expect((await app.call()).name).toBe('ParkedError');
    expect(formatTrace(app.events)).toMatch(
      /A .* succeeded, then its undo failed with Error: undo A x failed$/m,
    );
  });
});

describe('a run is parked, with nothing executed,', () => {
  const steps = script();
  const [A, B, C] = ['A', 'B', 'C'].map((name) => steps.step(name));
  const throwing = macro(async (x, run) => {
    await run(A, x);
    throw new Error('new');
  });

  it.each([
    [
      'a step gets another input',
      sequence(
        step(A).withInput(() => 'y'),
        B,
        C,
      ),
      /A at position 0-0 has another input/,
    ],
    ['a recorded step is gone', sequence(A), /record of B at position 0-1 that no step claims/],
    [
      'a step has a new guard',
      sequence(
        A,
        step(B).withGuards(() => true),
        C,
      ),
      /record of B/,
    ],
    ['the replay fails where the run did not', throwing, /record of B/],
  ])('when %s', async (_, changed, reason) => {
    steps.log.length = 0;
    const error = await (await interrupted(steps, 'C x', sequence(A, B, C), changed)).result();
    expect([error.name, error.cause.message]).toEqual(['ParkedError', expect.stringMatching(reason)]);
    expect(steps.log).toEqual(['A x', 'B x', 'C x']);
  });

  it('when the replay would go forward after an undo has begun', async () => {
    steps.log.length = 0;
    const error = await (await interrupted(steps, 'undo A x', throwing, sequence(A, B))).result();
    expect([error.name, steps.log]).toEqual(['ParkedError', ['A x', 'undo A x']]);
  });
});

describe('with no crash', () => {
  it('undo is called on a newly built command with its own copy of the payload, and each command is destroyed', async () => {
    const seen = [];
    class Change {
      static label = 'Change';
      execute(order) {
        this.hasExecuted = true;
        order.total = 0;
      }
      undo(order) {
        seen.push([this.hasExecuted, order.total]);
      }
      @preDestroy() destroy() {
        seen.push('destroyed');
      }
    }
    const Fail = command('Fail', { execute: ({ total }) => Promise.reject(new Error(`total ${total}`)) });
    expect((await (await worker(sequence(Change, Fail))).call({ total: 5 })).message).toBe('total 5');
    expect(seen).toEqual(['destroyed', [undefined, 5], 'destroyed']);
  });

  it("a sibling's failure lets an Observable with undo end, and undoes it", async () => {
    const steps = script();
    const answer = new Subject();
    const Charge = command('Charge', { execute: () => answer, undo: (_, id) => steps.act(`refund ${id}`) });
    steps.fail('B x');
    const app = await worker(parallel(Charge, steps.step('B', [])));
    const result = app.call();
    await until(() => app.events.some(({ name, type }) => name === 'Charge' && type === 'cancelled'));
    answer.next('c1');
    answer.complete();
    expect([(await result).message, steps.log]).toEqual(['B x failed', ['B x', 'refund c1']]);
  });

  it.each([
    [false, [new AbandonedStepError('Charge', 'first')]],
    [true, []],
  ])('an attempt that succeeds late is reported, unless it read its key (%s)', async (readsKey, expected) => {
    const timeUp = new Subject();
    const answers = [];
    const Charge = command('Charge', {
      execute: (_, run) => new Promise((resolve) => answers.push(resolve, readsKey && run.idempotencyKey)),
      undo() {},
    });
    const app = await worker(step(Charge).withOperators(timeoutOn(timeUp), retry(1)));
    const result = app.call();
    await until(() => answers.length === 2);
    timeUp.next();
    answers[2]('second');
    expect(await result).toBe('second');
    answers[0]('first');
    for (let turn = 0; turn < 10; turn++) await new Promise(setImmediate);
    expect(app.errors).toEqual(expected);
  });

  const steps = script();
  const Plain = steps.step('Plain');
  it.each([
    ['a second value', command('Twice', { execute: () => of(1, 2) }), /Twice gave a second value/],
    [
      'no label',
      class Nameless {
        execute = () => NEVER;
      },
      /Nameless needs a label of its own.*labelAll/,
    ],
    ['only the label of its base', class Heir extends Plain {}, /Heir needs a label/],
    ['operators on a macro', step(sequence(Plain)).withOperators(retry(1)), /is a macro with operators/],
    ['an undoable', undoable(Plain), /is undoable/],
    ['another workflow', durable('inner', Plain), /is another workflow/],
    [
      'a payload that cannot be stored',
      step(Plain).withInput(() => ({ f() {} })),
      /Cannot store Plain's payload\.f/,
    ],
  ])('a step with %s fails the run, whatever its macro catches', async (_, broken, message) => {
    steps.log.length = 0;
    const body = macro(async (x, run) => {
      await run(Plain, x);
      await run(broken, x).catch(() => {});
    });
    expect((await (await worker(body)).call()).message).toMatch(message);
    expect(steps.log).toEqual(['Plain x', 'undo Plain x']);
  });

  it("a macro's own result that cannot be stored fails the run, which rolls back", async () => {
    steps.log.length = 0;
    const body = macro(async (x, run) => ({ value: await run(Plain, x), close() {} }));
    expect((await (await worker(body)).call()).message).toMatch('Cannot store result.close');
    expect(steps.log).toEqual(['Plain x', 'undo Plain x']);
  });

  it('the 100,001st step fails the run', async () => {
    const Wait = command('Wait', { execute: () => NEVER });
    const app = await worker(forEach(Wait));
    app.tracing.unsubscribe();
    expect((await app.call(new Array(100_001).fill(0))).message).toMatch('more than 100,000 steps');
  }, 180_000);
});
