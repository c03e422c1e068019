import { describe, expect, it } from '@jest/globals';
import { NEVER, Subject } from 'rxjs';
import { Context, RollbackError, sequence, Signal, transaction } from 'rxlegs';
import { command, deferred, outcomeOf, settle, setUp, throwing, watch } from '../support/commands.js';

const Hang = command('Hang', () => NEVER);
const Fail = command('Fail', throwing('no'));
const undoing = (undo, Last = Hang) =>
  transaction(
    sequence(
      command('Write', () => {}, undo),
      Last,
    ),
  );

describe('while destroy waits for an undo', () => {
  it('each transaction that arrives is refused, or rolled back in full', async () => {
    const [{ context, commands, failures }, signal, gates, log] = [setUp(), new Signal(), [], []];
    const Restore = command('Restore', (n) => log.push(`undo ${n}`));
    const Write = command(
      'Write',
      (n) => log.push(`write ${n}`),
      async (n) => {
        await gates[gates.push(deferred()) - 1].promise;
        await context.call(Restore, n);
      },
    );
    commands.map(signal).toCommand(transaction(sequence(Write, Hang)));
    signal.dispatch(0);
    const destroyed = outcomeOf(context.destroy());
    for (let n = 1; destroyed.status === 'open' && n < 10; n++) {
      signal.dispatch(n);
      gates[n - 1].resolve();
      await settle();
    }
    const written = log.filter((line) => line.startsWith('write'));
    expect(written.length).toBeGreaterThan(1);
    expect(log.filter((line) => line.startsWith('undo'))).toEqual(written.map((_, n) => `undo ${n}`));
    expect([destroyed.status, failures]).toEqual(['resolved', []]);
  });

  it('the undo may run a transaction of its own', async () => {
    const [{ context, failures }, log] = [setUp(), []];
    const Refund = transaction(command('Refund', async () => log.push('refund')));
    watch(context.execute(undoing(() => settle().then(() => context.call(Refund)))));
    await context.destroy();
    expect([log, failures]).toEqual([['refund'], []]);
  });
});

describe('destroy ends although an undo requests a lane that an endless run holds', () => {
  const ways = {
    'at once': (signal) => signal.request('undo'),
    'after an await': (signal) => settle().then(() => signal.call('undo')),
  };
  const places = ['parent', 'child', 'grandchild', 'sibling'];
  it.each(places.flatMap((place) => Object.keys(ways).map((way) => [place, way])))(
    'from a %s, %s',
    async (place, way) => {
      const [{ context: parent, commands, failures }, save, log] = [setUp(), new Signal(), []];
      const child = new Context({ parent });
      const grandchild = new Context({ parent: child });
      const sibling = new Context({ parent });
      const Save = command('Save', (what) => (what === 'undo' ? log.push(what) : NEVER));
      (place === 'sibling' ? child.commands : commands).map(save).toCommand(Save).withConcurrency('concat');
      save.dispatch('endless');
      save.dispatch('endless too');
      watch({ parent, child, grandchild, sibling }[place].execute(undoing(() => ways[way](save))));
      await parent.destroy();
      expect([log, failures]).toEqual([['undo'], []]);
    },
  );

  it('but a child that is destroyed alone cancels no run of its parent', async () => {
    const [{ context: parent, commands }, save, saved] = [setUp(), new Signal(), new Subject()];
    const child = new Context({ parent });
    commands
      .map(save)
      .toCommand(command('Save', () => saved))
      .withConcurrency('concat');
    const holder = watch(save.request());
    watch(child.execute(undoing(() => save.request())));
    const destroyed = outcomeOf(child.destroy());
    await settle();
    expect([holder.status, destroyed.status]).toEqual(['open', 'open']);
    saved.complete();
    await settle();
    expect([holder.status, destroyed.status]).toEqual(['complete', 'resolved']);
  });
});

describe('an undo that asks for the lane that its own run holds', () => {
  class Edit extends Signal {}
  class Restore extends Signal {}
  function editing(undo, strategy = 'concat') {
    const { context, commands, failures } = setUp();
    const [restore, log] = [context.signal(Restore), []];
    commands
      .map(Edit)
      .toCommand(undoing(() => undo(restore), Fail))
      .withConcurrency('concat', { lane: 'doc' });
    commands
      .map(Restore)
      .toCommand(command('Put', () => log.push('put')))
      .withConcurrency(strategy, { lane: 'doc' });
    return { context, failures, log, seen: watch(context.signal(Edit).request()) };
  }

  it.each([
    ['concat', (restore) => restore.request()],
    ['concat', (restore) => restore.call()],
    ['concat', async (restore) => (await settle(), restore.request())],
    ['latest', (restore) => restore.request()],
    ['switch', (restore) => restore.request()],
  ])('fails with an error that names the lane: %s, %p', async (strategy, undo) => {
    const { context, seen, log } = editing(undo, strategy);
    await context.idle();
    expect(seen.error).toBeInstanceOf(RollbackError);
    expect(seen.error.errors[0].message).toMatch(/Restore → Put in the lane 'doc'/);
    expect(log).toEqual([]);
  });

  it('names the mapping if the lane has no name', async () => {
    const { context, commands } = setUp();
    const edit = context.signal(Edit);
    class Change extends undoing(() => edit.request(), Fail) {}
    commands.map(Edit).toCommand(Change).withConcurrency('concat');
    await expect(edit.call()).rejects.toThrow(/in the lane of Edit → Change/);
  });

  it.each([(restore) => restore.dispatch(), async (restore) => void restore.call()])(
    'is served after the rollback if it does not wait: %p',
    async (undo) => {
      const { context, seen, log, failures } = editing(undo);
      await context.idle();
      expect([seen.error, log, failures]).toEqual(['no', ['put'], []]);
    },
  );
});
