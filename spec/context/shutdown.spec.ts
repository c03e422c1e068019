import { describe, expect, it } from '@jest/globals';
import { NEVER, Subject } from 'rxjs';
import { Context, preDestroy, sequence, Signal, transaction } from 'rxlegs';
import { command, deferred, gated, outcomeOf, settle, setUp, throwing, watch } from '../support/commands.js';

describe('destroy, for a mapping that finishes on destroy,', () => {
  function autosave({ context, failures } = setUp(), slow = gated()) {
    const save = new Signal();
    const mapping = context.commands
      .map(save)
      .toCommand(transaction(slow.Command))
      .withConcurrency('concat', { debounce: 60_000, key: (name) => name[0] })
      .finishOnDestroy();
    return { context, failures, save, slow, mapping };
  }

  it('ends the debounce and waits for the runs, while it cancels the others', async () => {
    const [{ context, save, slow }, other] = [autosave(), gated()];
    watch(context.execute(other.Command, 'other'));
    for (const name of ['a1', 'b1', 'a2']) save.dispatch(name);
    const destroyed = outcomeOf(context.destroy());
    slow.runs[0].finish();
    await settle();
    expect([slow.started(), other.active(), destroyed.status]).toEqual([['b1', 'a2'], [], 'open']);
    slow.runs[1].finish();
    await settle();
    expect(destroyed.status).toBe('resolved');
  });

  it('waits for queued runs, one that waits for a guard, and one that arrives meanwhile', async () => {
    const [{ context, save, slow, mapping }, answer] = [autosave(), deferred()];
    mapping.withGuards(() => answer.promise);
    save.dispatch('a1');
    const destroyed = context.destroy();
    save.dispatch('a2');
    answer.resolve(true);
    for (const index of [0, 1]) await settle().then(() => slow.runs[index].finish());
    await destroyed;
    expect(slow.started()).toEqual(['a1', 'a2']);
  });

  it('waits in a child, whose run can still request a signal of the parent', async () => {
    const [{ context: parent, commands, failures }, put, log] = [setUp(), new Signal(), []];
    commands.map(put).toCommand(command('Put', async (name) => log.push(name)));
    const Command = command('Save', (name) => settle().then(() => put.call(name)));
    autosave({ context: new Context({ parent }) }, { Command }).save.dispatch('a');
    await parent.destroy();
    expect([log, failures]).toEqual([['a'], []]);
  });

  it('leaves alone a request that an active run is waiting for', async () => {
    const [app, put, slow] = [setUp(), new Signal(), gated()];
    app.commands.map(put).toCommand(slow.Command);
    const { save, mapping } = autosave(app, { Command: command('Save', () => put.request()) });
    mapping.withConcurrency('concat');
    const [seen, destroyed] = [watch(save.request('a')), app.context.destroy()];
    slow.runs[0].finish('saved');
    await destroyed;
    expect(seen.values).toEqual(['saved']);
  });

  it.each(['before', 'after'])(
    'cancels an endless run in its way, which came %s an active one',
    async (when) => {
      const [{ context, save, slow, mapping }, listen] = [autosave(), new Signal()];
      const options = { lane: 'doc', key: (name) => name[0] };
      mapping.withConcurrency('concat', options);
      context.commands
        .map(listen)
        .toCommand(command('Listen', () => NEVER))
        .withConcurrency('concat', options);
      if (when === 'after') save.dispatch('a');
      watch(listen.request('b'));
      if (when === 'before') save.dispatch('a');
      save.dispatch('b');
      void context.destroy();
      slow.runs[0].finish();
      await settle();
      expect(slow.started()).toEqual(['a', 'b']);
    },
  );

  it('loses no edit that comes while it waits for a rollback', async () => {
    const [undone, saved] = [new Subject(), []];
    const { context, save } = autosave(setUp(), {
      Command: command('Save', (name) => settle().then(() => saved.push(name))),
    });
    const Other = transaction(
      sequence(
        command(
          'Write',
          () => 1,
          () => undone,
        ),
        gated().Command,
      ),
    );
    watch(context.execute(Other));
    const destroyed = context.destroy();
    const seen = watch(save.request('a'));
    undone.complete();
    await destroyed;
    expect([saved, seen.status]).toEqual([['a'], 'complete']);
  });

  it('reports a failure, and ends', async () => {
    const { context, save, failures } = autosave(setUp(), {
      Command: command('Save', () => Promise.reject('no')),
    });
    save.dispatch('a');
    await context.destroy();
    expect(failures).toMatchObject([{ error: 'no', payload: 'a' }]);
  });

  it('does nothing to the debounce if it is vetoed', async () => {
    const { context, save, slow } = autosave();
    context.before('destroy', throwing('stay'));
    save.dispatch('a');
    await expect(context.destroy()).rejects.toBe('stay');
    expect(slow.started()).toEqual([]);
    save.cancel();
  });
});

describe('onDispose', () => {
  it("is awaited newest first, after the rollbacks and before the injector's teardown", async () => {
    const [{ context, injector }, log] = [setUp(), []];
    const later = (line) => () => settle().then(() => log.push(line));
    class Pool {
      @preDestroy() close() {
        log.push('teardown');
      }
    }
    injector.map(Pool).asSingleton();
    context.onDispose(() => injector.get(Pool) && log.push('older')).onDispose(later('newer'));
    new Context({ parent: context }).onDispose(later('child'));
    watch(
      context.execute(
        transaction(
          sequence(
            command('Write', () => 1, later('undo')),
            gated().Command,
          ),
        ),
      ),
    );
    await context.destroy();
    await context.destroy();
    expect(log).toEqual(['child', 'undo', 'newer', 'older', 'teardown']);
  });

  it('sends each failure to errors$, and goes on', async () => {
    const [{ context, failures }, log] = [setUp(), []];
    context.onDispose(() => log.push('closed')).onDispose(throwing('thrown'));
    await context.onDispose(() => Promise.reject('rejected')).destroy();
    expect(failures.map(({ error, source }) => `${source} ${error}`)).toEqual([
      'onDispose rejected',
      'onDispose thrown',
    ]);
    expect(log).toEqual(['closed']);
  });

  it('calls one that a handler adds, and refuses one that would never run', async () => {
    const [{ context }, log] = [setUp(), []];
    expect(() => context.onDispose(Promise.resolve())).toThrow(/onDispose\(\).*a function/);
    await context.onDispose(() => void context.onDispose(() => log.push('added'))).destroy();
    expect(log).toEqual(['added']);
    expect(() => context.onDispose(() => {})).toThrow(/the context is destroyed/);
  });
});
