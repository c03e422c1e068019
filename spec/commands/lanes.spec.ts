import { describe, expect, it } from '@jest/globals';
import { Subject } from 'rxjs';
import { Context, LimitError, Signal } from 'rxlegs';
import { command, gated, setUp, throwing, watch } from '../support/commands.js';

class Save extends Signal {}
class Delete extends Signal {}

function lane(strategy, options?, app = setUp(), signal = Save) {
  const work = gated(signal.name + 'Record');
  const mapping = app.commands.map(signal).toCommand(work.Command).withConcurrency(strategy, options);
  const seen = [];
  const send = (...payloads) =>
    seen.push(...payloads.map((each) => watch(app.context.signal(signal).request(each))));
  return { ...work, app, mapping, seen, send, statuses: () => seen.map(({ status }) => status) };
}

describe('while a run is active, a new one', () => {
  it.each([
    ['merge', undefined, [1, 2, 3], ['open', 'open', 'open'], [2, 3]],
    ['merge', { limit: 2 }, [1, 2], ['open', 'open', 'open'], [2, 3]],
    ['concat', undefined, [1], ['open', 'open', 'open'], [2]],
    ['switch', undefined, [3], ['cancelled', 'cancelled', 'open'], [3]],
    ['exhaust', undefined, [1], ['open', 'dropped', 'dropped'], []],
    ['latest', undefined, [1], ['open', 'dropped', 'open'], [3]],
  ])('follows %s %j', (strategy, options, active, statuses, activeAfterFirst) => {
    const work = lane(strategy, options);
    work.send(1, 2, 3);
    expect([work.active(), work.statuses()]).toEqual([active, statuses]);
    work.runs[0].finish();
    expect(work.active()).toEqual(activeAfterFirst);
  });
});

describe('a lane', () => {
  it('is separate for each key', () => {
    const work = lane('concat', { key: (text) => text[0] });
    work.send('a1', 'b1', 'a2');
    expect(work.active()).toEqual(['a1', 'b1']);
  });

  it('fails only the run whose key throws', () => {
    const work = lane('concat', { key: (n) => n || throwing('no key')() });
    work.send(0, 1);
    expect([work.seen[0].error, work.active()]).toEqual(['no key', [1]]);
  });

  it('is shared by name, and each mapping applies its own strategy on arrival', () => {
    const save = lane('concat', { lane: 'record' });
    const remove = lane('switch', { lane: 'record' }, save.app, Delete);
    save.send(1, 2);
    remove.send(3);
    save.send(4);
    expect([save.started(), save.statuses(), remove.active()]).toEqual([
      [1],
      ['cancelled', 'cancelled', 'open'],
      [3],
    ]);
    remove.runs[0].finish();
    expect(save.active()).toEqual([4]);
  });

  it('is not shared with another context', () => {
    const save = lane('concat', { lane: 'record' });
    const context = new Context({ parent: save.app.context });
    const remove = lane('concat', { lane: 'record' }, { context, commands: context.commands }, Delete);
    save.send(1);
    remove.send(2);
    expect(remove.active()).toEqual([2]);
  });

  it("lets 'latest' drop only its own mapping's waiting run", () => {
    const save = lane('latest', { lane: 'record' });
    const remove = lane('concat', { lane: 'record' }, save.app, Delete);
    save.send(1, 2);
    remove.send(3);
    save.send(4);
    save.runs[0].finish();
    expect([save.statuses(), remove.active()]).toEqual([['complete', 'dropped', 'open'], [3]]);
  });

  it('is first in, first out: its head waits for its own limit and is not overtaken', () => {
    const reads = lane('merge', { lane: 'record' });
    const writes = lane('concat', { lane: 'record' }, reads.app, Delete);
    reads.send(1, 2);
    writes.send(3);
    reads.send(4);
    reads.runs[0].finish();
    expect([reads.active(), writes.active()]).toEqual([[2], []]);
    reads.runs[1].finish();
    expect([reads.active(), writes.active()]).toEqual([[4], [3]]);
  });

  it('asks the guards when the turn comes', () => {
    const work = lane('concat');
    let allowed = true;
    work.mapping.withGuards(() => allowed);
    work.send(1, 2);
    allowed = false;
    work.runs[0].finish();
    expect(work.statuses()).toEqual(['complete', 'denied']);
  });

  it('asks the guards once, before a switch cancels anything', () => {
    const [work, asked] = [lane('switch'), []];
    work.mapping.withGuards((n) => asked.push(n) && n !== 2);
    work.send(1, 2);
    expect(work.active()).toEqual([1]);
    work.send(3);
    expect([work.active(), asked]).toEqual([[3], [1, 2, 3]]);
  });

  it('starts a switch after the teardown of what it cancels', () => {
    const work = lane('switch');
    const activeAtStart = [];
    work.mapping.withHooks(() => activeAtStart.push(work.active()));
    work.send(1, 2);
    expect(activeAtStart).toEqual([[], []]);
  });

  it('fails a run past maxQueued with a LimitError, and goes on', () => {
    const work = lane('concat', { maxQueued: 1 });
    work.send(1, 2, 3);
    expect(work.seen[2].error).toBeInstanceOf(LimitError);
    expect(work.seen[2].error.message).toBe('The lane of Save → SaveRecord is full: its maxQueued is 1.');
    work.seen[1].leave();
    work.send(4);
    work.runs[0].finish();
    expect(work.started()).toEqual([1, 4]);
  });

  it('counts a run as queued when only the head of the lane keeps it waiting', () => {
    const writes = lane('concat', { lane: 'record' });
    const reads = lane('merge', { lane: 'record', maxQueued: 1 }, writes.app, Delete);
    writes.send(1, 2);
    reads.send(3);
    expect(reads.seen[0].error).toBeInstanceOf(LimitError);
  });

  it('delivers one result before the next run starts, on a flat stack', () => {
    const { context, commands } = setUp();
    const [first, log] = [new Subject(), []];
    const Work = command('Work', (n) => (n === 0 ? first : (log.push(-n), n)));
    commands.map(Save).toCommand(Work).withConcurrency('concat');
    for (let n = 0; n <= 100_000; n++)
      context
        .signal(Save)
        .request(n)
        .subscribe((result) => log.push(result));
    first.complete();
    expect([log.length, log.slice(0, 4), log.at(-1)]).toEqual([200_000, [-1, 1, -2, 2], 100_000]);
  });

  it("is free again when a plain result arrives, so 'exhaust' takes the request that it sets off", async () => {
    const { context, commands } = setUp();
    commands
      .map(Save)
      .toCommand(command('Work', async (n) => n))
      .withConcurrency('exhaust');
    let second;
    context
      .signal(Save)
      .request(1)
      .subscribe(() => (second = watch(context.signal(Save).request(2))));
    await context.idle();
    expect(second.values).toEqual([2]);
  });
});
