import { describe, expect, it } from '@jest/globals';
import { of, repeat, retry } from 'rxjs';
import { LimitError, pipeline, sequence, step } from 'rxlegs';
import { command, gated, outcomeOf, settle, setUp, throwing, watch } from '../support/commands.js';

describe('the stack', () => {
  it.each(['at once', 'after one slow attempt'])('holds 20,000 retries that fail %s', async (when) => {
    let count = 0;
    const Fail = command('Fail', () =>
      count++ === 0 && when !== 'at once' ? Promise.reject('slow') : throwing('no')(),
    );
    const seen = outcomeOf(setUp().context.call(sequence(step(Fail).withOperators(retry(20_000)))));
    await settle();
    expect([seen.error, count]).toEqual(['no', 20_001]);
  });

  it('is not lost to a repeat with no end, which is a LimitError', () => {
    const { context } = setUp();
    const { error } = watch(
      context.execute(sequence(step(command('Again', () => {})).withOperators(repeat()))),
    );
    expect(error).toBeInstanceOf(LimitError);
    expect(error.message).toMatch(/^Again was attempted 100,000 times/);
  });

  const add = (count, execute) => Array(count).fill(command('Add', execute));
  it.each([
    [700, (n) => n + 1],
    [3000, (n) => n + 1],
    [3000, async (n) => n + 1],
  ])('holds a pipeline of %i stages', async (count, execute) => {
    const Both = command('Both', () => of(0, 10));
    const { context } = setUp();
    const seen = watch(context.execute(pipeline(Both, ...add(count, execute))));
    await context.idle();
    expect([seen.values, seen.status]).toEqual([[count, count + 10], 'complete']);
  });

  it.each(['fail', 'leave'])('holds a long pipeline that ends by %s in the middle', (how) => {
    const [slow, stages] = [gated(), add(1000, (n) => n + 1)];
    const seen = watch(setUp().context.execute(pipeline(...stages, slow.Command, ...stages), 0));
    expect(slow.active()).toEqual([1000]);
    if (how === 'fail') slow.runs[0].fail('no');
    else seen.leave();
    expect([slow.active(), seen.error]).toEqual([[], how === 'fail' ? 'no' : undefined]);
  });
});
