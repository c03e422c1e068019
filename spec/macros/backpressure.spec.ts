import { describe, expect, it } from '@jest/globals';
import { Readable, Writable } from 'node:stream';
import { retry } from 'rxjs';
import { forEach, iterate, lazy, macro, pipeline, sequence, Signal, step, transaction } from 'rxlegs';
import { command, deferred, gated, settle, setUp, throwing, watch } from '../support/commands.js';

function rows(total = 1000) {
  const source = { pulled: 0, isClosed: false };
  const Rows = command('Rows', async function* () {
    try {
      while (source.pulled < total) yield ++source.pulled;
    } finally {
      source.isClosed = true;
    }
  });
  return { ...setUp(), Rows, source };
}
const Same = command('Same', (value) => value);

describe('a step with backpressure', () => {
  it.each([
    ['the next stage', (Rows, Slow) => [step(Rows).withBackpressure(4), Slow]],
    ['a later stage', (Rows, Slow) => [step(Rows).withBackpressure(4), Same, Slow, Same]],
    [
      'the next, under operators',
      (Rows, Slow) => [step(Rows).withOperators(retry(1)).withBackpressure(4), Slow],
    ],
    [
      'the next, from a macro',
      (Rows, Slow) => [
        step(
          pipeline(
            lazy(async () => Rows),
            Same,
          ),
        ).withBackpressure(4),
        Slow,
      ],
    ],
  ])('is pulled at most so many values ahead of %s', async (_, stages) => {
    const [{ context, Rows, source }, slow] = [rows(), gated()];
    const seen = watch(context.execute(pipeline(...stages(Rows, slow.Command))));
    for (const written of [0, 1, 2]) {
      await settle();
      expect(source.pulled).toBe(written + 4);
      slow.runs[written].finish(written);
    }
    seen.leave();
    await settle();
    expect([seen.values, source.isClosed]).toEqual([[0, 1, 2], true]);
  });

  it('loses no value, and goes on past those that a guard skips', async () => {
    const { context, Rows } = rows(100);
    const Even = step(command('Slow', async (n) => n)).withGuards(async (n) => n % 2 === 0);
    const seen = watch(context.execute(pipeline(step(Rows).withBackpressure(1), Even)));
    await context.idle();
    expect(seen.values).toEqual(Array.from({ length: 50 }, (_, n) => 2 * n + 2));
  });

  it('is closed when a later stage fails', async () => {
    const { context, Rows, source } = rows();
    const Work = pipeline(
      step(Rows).withBackpressure(2),
      command('Fail', () => settle().then(throwing('no'))),
    );
    await expect(context.call(Work)).rejects.toBe('no');
    await settle();
    expect(source).toEqual({ pulled: 2, isClosed: true });
  });

  it("is the user's choice: without it, all is pulled", async () => {
    const { context, Rows, source } = rows();
    watch(context.execute(pipeline(Rows, gated().Command)));
    await settle();
    expect(source.pulled).toBe(1000);
  });

  it('is refused where it would do nothing, and for what is no count', async () => {
    const { context, Rows } = rows();
    const limited = step(Rows).withBackpressure(1);
    for (const combinator of [sequence, forEach, transaction])
      expect(() => combinator(limited)).toThrow(
        /Rows with withBackpressure\(\), which is for a step of pipeline/,
      );
    await expect(context.call(macro((_, run) => run(limited)))).rejects.toThrow(/withBackpressure/);
    for (const count of [0, 1.5, '4']) expect(() => step(Rows).withBackpressure(count)).toThrow(RangeError);
  });
});

describe('ready', () => {
  it.each([
    ['a command', (Rows) => Rows],
    ['a pipeline', (Rows) => pipeline(Same, Rows, Same)],
    ['a pipeline with backpressure', (Rows) => pipeline(step(Rows).withBackpressure(16), Same)],
    ['lazy', (Rows) => lazy(async () => Rows)],
  ])('is awaited before each further value of %s, through an interceptor too', async (_, make) => {
    const [{ commands, Rows, source }, signal, gates] = [rows(), new Signal(), []];
    commands.intercept((_, next) => next());
    commands.map(signal).toCommand(make(Rows));
    const seen = watch(signal.request(1, { ready: () => gates[gates.push(deferred()) - 1].promise }));
    await settle();
    expect([source.pulled, seen.values]).toEqual([1, [1]]);
    gates[0].resolve();
    await settle();
    expect([source.pulled, seen.values]).toEqual([2, [1, 2]]);
  });

  it.each([throwing('no'), () => Promise.reject('no')])('fails the run if it fails: %p', async (ready) => {
    const { context, Rows, source } = rows();
    await expect(context.call(Rows, 1, { ready })).rejects.toBe('no');
    await settle();
    expect(source).toEqual({ pulled: 1, isClosed: true });
  });

  it('is there for a command to pass on, also if the caller gave none', async () => {
    const [{ context }, Ask] = [setUp(), command('Ask', (_, run) => [run.ready()])];
    const wait = Promise.resolve();
    expect((await context.call(pipeline(Ask), 1, { ready: () => wait }))[0]).toBe(wait);
    expect(await context.call(Ask)).toEqual([undefined]);
  });
});

describe('iterate over a run', () => {
  it('pulls one value for each turn of the loop, and leaving it cancels the run', async () => {
    const { context, Rows, source } = rows();
    for await (const n of iterate((ready) => context.execute(pipeline(Rows, Same), 1, { ready }))) {
      await settle();
      expect(source.pulled).toBe(n);
      if (n === 3) break;
    }
    await settle();
    expect(source).toEqual({ pulled: 3, isClosed: true });
  });

  it('gets all the values of a transaction, which come after its commit', async () => {
    const [{ context, Rows }, all] = [rows(3), []];
    for await (const n of iterate((ready) => context.execute(transaction(Rows), 1, { ready }))) all.push(n);
    expect(all).toEqual([1, 2, 3]);
  });

  it('stops for a Node stream whose reader is stuck', async () => {
    const { context, Rows, source } = rows();
    const stream = Readable.from(iterate((ready) => context.execute(Rows, 1, { ready })));
    stream.pipe(new Writable({ objectMode: true, highWaterMark: 1, write() {} }));
    await settle().then(settle);
    expect(source.pulled).toBeGreaterThan(0);
    expect(source.pulled).toBeLessThan(20);
    stream.destroy();
    await context.idle();
  });
});
