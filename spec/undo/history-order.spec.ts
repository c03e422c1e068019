import { describe, expect, it } from '@jest/globals';
import { CommandHistory, sequence, Signal, undoable } from 'rxlegs';
import { command, deferred, outcomeOf, settle, setUp, watch } from '../support/commands.js';

/** An edit or an undo is slow if the spec has made a gate for it. */
function editor(strategy = 'merge') {
  const { context, commands, injector, failures } = setUp();
  const [edit, gates, undone, history] = [new Signal(), {}, [], injector.get(CommandHistory)];
  const Edit = command(
    'Edit',
    (name) => gates[name]?.promise,
    (name) => (undone.push(name), gates[`undo ${name}`]?.promise),
  );
  commands.map(edit).toCommand(undoable(Edit)).withConcurrency(strategy);
  const entries = () =>
    watch(history.entries$).values[0].map(({ payload, undone }) => (undone ? `(${payload})` : payload));
  const slow = (name) => (gates[name] = deferred());
  return { context, failures, edit, Edit, history, undone, entries, slow };
}

describe('undo()', () => {
  it.each([
    ['resolve', ['b'], ['a', '(b)']],
    ['reject', ['a'], ['(a)']],
  ])('waits for an active edit to %s, and then takes back the newest', async (end, expected, left) => {
    const { edit, history, undone, entries, slow } = editor();
    const b = slow('b');
    edit.dispatch('a');
    edit.dispatch('b');
    const undo = history.undo();
    await settle();
    expect(undone).toEqual([]);
    b[end]();
    await undo;
    expect([undone, entries()]).toEqual([expected, left]);
  });

  it('waits for no queued edit, and takes back none', async () => {
    const { edit, history, undone, entries, slow } = editor('concat');
    const [a, b] = [slow('a'), slow('b')];
    edit.dispatch('a');
    edit.dispatch('b');
    const undo = history.undo();
    a.resolve();
    await undo;
    b.resolve();
    await settle();
    expect([undone, entries()]).toEqual([['a'], ['b']]);
  });

  it.each(['at once', 'after an await', 'through another command'])(
    'does not wait for the run that calls it %s',
    async (how) => {
      const { context, edit, Edit, history, undone } = editor();
      const Undo = command('Undo', () => history.undo());
      const Step = {
        'at once': Undo,
        'after an await': command('Later', () => settle().then(() => history.undo())),
        'through another command': command('Ask', () => settle().then(() => context.call(Undo))),
      }[how];
      edit.dispatch('a');
      await context.call(undoable(sequence(Step, Edit)), 'b');
      expect(undone).toEqual(['a']);
    },
  );

  it('never takes back an edit that started after it', async () => {
    const { edit, history, undone, entries, slow } = editor();
    const gate = slow('undo b');
    edit.dispatch('a');
    edit.dispatch('b');
    const undos = [history.undo(), history.undo(), history.undo()];
    edit.dispatch('c');
    gate.resolve();
    await Promise.all(undos);
    expect([undone, entries()]).toEqual([['b', 'a'], ['c']]);
  });

  it('takes back a redo that was asked for before it', async () => {
    const { edit, history, undone, entries, slow } = editor();
    const gate = slow('undo a');
    edit.dispatch('a');
    const calls = [history.undo(), history.redo(), history.undo()];
    gate.resolve();
    await Promise.all(calls);
    expect([undone, entries()]).toEqual([['a', 'a'], ['(a)']]);
  });

  it('ends if the context is destroyed while it waits', async () => {
    const { context, edit, history, failures, slow } = editor();
    const gate = slow('a');
    edit.dispatch('a');
    const [undo, destroyed] = [outcomeOf(history.undo()), context.destroy()];
    gate.resolve();
    await destroyed;
    expect([undo.status, failures]).toEqual(['resolved', []]);
  });
});

describe('clear() leaves no entry', () => {
  it('during a redo', async () => {
    const { edit, history, entries, slow } = editor();
    edit.dispatch('a');
    await history.undo();
    const [gate, redo] = [slow('a'), history.redo()];
    history.clear();
    gate.resolve();
    await redo;
    expect(entries()).toEqual([]);
  });

  it('during an undo', async () => {
    const { edit, history, entries, slow } = editor();
    edit.dispatch('a');
    const [gate, undo] = [slow('undo a'), history.undo()];
    history.clear();
    gate.resolve();
    await undo;
    expect(entries()).toEqual([]);
  });
});
