import { describe, expect, it } from '@jest/globals';
import { catchError, firstValueFrom, of, Subject } from 'rxjs';
import {
  CommandHistory,
  Context,
  inject,
  lazy,
  preDestroy,
  sequence,
  SequenceMacro,
  step,
  transaction,
  undoable,
} from 'rxlegs';
import { command, gated, settle, setUp, throwing, watch } from '../support/commands.js';

const Broken = command('Broken', throwing('broken'));

function editor() {
  const app = setUp();
  const state = { text: '', alive: 0, failNext: undefined, gate: undefined };
  const failIfAsked = (letter) => {
    if (state.failNext !== letter) return;
    state.failNext = undefined;
    throw `no ${letter}`;
  };
  class Type {
    constructor() {
      state.alive++;
    }
    execute(letter) {
      failIfAsked(letter);
      state.text += letter;
    }
    undo(letter) {
      failIfAsked(letter);
      state.text = state.text.replace(letter, '');
      return state.gate;
    }
    @preDestroy() destroy() {
      state.alive--;
    }
  }
  const history = app.injector.get(CommandHistory);
  const entries = watch(history.entries$);
  return {
    ...app,
    state,
    history,
    Type,
    typing: (letter) => step(Type).withInput(() => letter),
    type: (letters) =>
      [...letters].forEach((letter) => app.context.execute(undoable(Type), letter).subscribe()),
    // Capitals are on the redo side.
    listed: () =>
      entries.values
        .at(-1)
        .map(({ payload, undone }) => (undone ? payload.toUpperCase() : payload))
        .join(''),
  };
}

describe('the history', () => {
  it('undoes newest first, and redoes with the same payload', async () => {
    const { history, state, type, listed } = editor();
    const [canUndo, canRedo] = [watch(history.canUndo$), watch(history.canRedo$)];
    type('ab');
    await history.undo();
    expect([state.text, listed()]).toEqual(['a', 'aB']);
    for (const move of ['undo', 'undo', 'redo', 'redo', 'redo']) await history[move]();
    expect([state.text, listed()]).toEqual(['ab', 'ab']);
    expect([canUndo.values, canRedo.values]).toEqual([
      [false, true, false, true],
      [false, true, false],
    ]);
  });

  it('is one for a tree of contexts, and names each entry', async () => {
    const { context, history, Type } = editor();
    class Paste extends undoable(sequence(Type, Type)) {}
    const child = new Context({ parent: context });
    for (const each of [undoable(transaction(Type)), Paste]) watch(child.execute(each, 'a'));
    expect((await firstValueFrom(history.entries$)).map(({ name }) => name)).toEqual(['Type', 'Paste']);
  });

  it('drops the redo side for a new entry', async () => {
    const { history, state, type, listed } = editor();
    type('ab');
    await history.undo();
    type('c');
    await history.redo();
    expect([state.text, listed()]).toEqual(['ac', 'ac']);
  });

  it('holds no command past limit, which is 100 by default', async () => {
    const { history, state, type, listed } = editor();
    type('x'.repeat(150) + 'abc');
    expect([history.limit, state.alive]).toEqual([100, 100]);
    history.limit = 2;
    expect([listed(), state.alive]).toEqual(['bc', 2]);
    history.clear();
    expect([listed(), state.alive]).toEqual(['', 0]);
    history.limit = 0;
    type('d');
    expect([listed(), state.alive]).toEqual(['', 0]);
    expect(() => (history.limit = -1)).toThrow('The limit of a CommandHistory must be a whole number');
  });

  it('lets undo and redo take turns, and idle waits for them', async () => {
    const { context, history, state, type } = editor();
    type('ab');
    const gate = (state.gate = new Subject());
    const turns = Promise.all([history.undo(), history.undo(), history.redo()]);
    const idle = context.idle().then(() => state.text + '!');
    await settle();
    state.text += '-';
    gate.complete();
    await turns;
    expect([state.text, await idle]).toEqual(['-a', '-a!']);
  });

  it('keeps an entry that arrives during an undo, and not the redo side', async () => {
    const { history, state, type, listed } = editor();
    type('a');
    state.gate = new Subject();
    const undone = history.undo();
    type('b');
    state.gate.complete();
    await undone;
    expect([listed(), state.alive]).toEqual(['b', 1]);
  });

  it.each([
    ['undo', 'ab', 'aB'],
    ['redo', 'aB', 'ab'],
  ])('leaves the entry where it was when %s fails', async (move, before, after) => {
    const { history, state, type, listed, failures } = editor();
    type('ab');
    if (move === 'redo') await history.undo();
    state.failNext = 'b';
    await expect(history[move]()).rejects.toBe('no b');
    expect(listed()).toBe(before);
    await history[move]();
    expect([listed(), failures]).toEqual([after, []]);
  });

  it('redoes with the values that the first run could inject', async () => {
    const { context, history } = editor();
    const users = [];
    class Sign {
      @inject(String) user;
      execute() {
        users.push(this.user);
      }
      undo() {}
    }
    watch(context.execute(undoable(Sign), 1, { payloads: ['ada'] }));
    await history.undo();
    await history.redo();
    expect(users).toEqual(['ada', 'ada']);
  });

  it('rejects a redo that a guard denies, and keeps the entry on the redo side', async () => {
    const { context, history, Type, listed } = editor();
    let allowed = true;
    watch(context.execute(undoable(step(Type).withGuards(() => allowed)), 'a'));
    await history.undo();
    allowed = false;
    await expect(history.redo()).rejects.toMatchObject({ reason: 'denied' });
    expect(listed()).toBe('A');
  });

  it('forgets the entries of a destroyed context', async () => {
    const { context, state, Type, type, listed } = editor();
    const child = new Context({ parent: context });
    type('a');
    watch(child.execute(undoable(Type), 'b'));
    await child.destroy();
    expect([listed(), state.alive]).toEqual(['a', 1]);
    await context.destroy();
    expect(state.alive).toBe(0);
  });
});

describe('undoable', () => {
  it('makes a macro one entry, undone in reverse, and a second try goes on where a failed undo stopped', async () => {
    const { context, history, state, typing, listed } = editor();
    watch(context.execute(undoable(sequence(typing('a'), undoable(typing('b')), typing('c'))), 'm'));
    state.failNext = 'b';
    await expect(history.undo()).rejects.toBe('no b');
    expect([state.text, listed()]).toEqual(['ab', 'm']);
    state.text += 'c';
    await history.undo();
    await history.redo();
    expect([state.text, listed()]).toEqual(['cabc', 'm']);
  });

  it('rolls back and records nothing when it fails', () => {
    const { context, state, Type, listed } = editor();
    watch(context.execute(undoable(sequence(Type, Broken)), 'a'));
    expect([state.text, listed(), state.alive]).toEqual(['', '', 0]);
  });

  it('holds its values until it is recorded', async () => {
    const { context, listed } = editor();
    const Twice = command('Twice', () => of(1, 2), throwing('undone'));
    expect([await firstValueFrom(context.execute(undoable(Twice), 'a')), listed()]).toEqual([1, 'a']);
  });

  it.each([
    ['finish', 'a'],
    ['fail', ''],
  ])('inside a transaction waits for the outermost to %s', (ending, expected) => {
    const [{ context, state, Type, listed }, last] = [editor(), gated()];
    watch(context.execute(transaction(sequence(transaction(undoable(Type)), last.Command)), 'a'));
    expect(listed()).toBe('');
    last.runs[0][ending]('x');
    expect([listed(), state.text, state.alive]).toEqual([expected, expected, expected.length]);
  });

  it('is not recorded if an inner transaction took it back', () => {
    const { context, Type, listed } = editor();
    const inner = step(transaction(sequence(undoable(Type), Broken))).withOperators(catchError(() => of(0)));
    expect([watch(context.execute(transaction(inner), 'a')).status, listed()]).toEqual(['complete', '']);
  });

  it('records nothing when guards skipped all that could be undone', () => {
    const { context, Type, listed } = editor();
    class Maybe extends SequenceMacro {
      prepare() {
        this.add(Type).withGuards(() => false);
      }
    }
    expect([watch(context.execute(undoable(Maybe), 'a')).status, listed()]).toEqual(['complete', '']);
  });

  it('takes an undo that is a field', () => {
    const { context, listed } = editor();
    class Arrows {
      execute = () => {};
      undo = () => {};
    }
    watch(context.execute(undoable(Arrows), 'a'));
    expect(listed()).toBe('a');
  });

  it('names a command with nothing to undo: at the call, or in the run if its steps are unknown', async () => {
    const Log = command('Log', () => {});
    expect(() => undoable(Log)).toThrow('undoable(Log) has nothing to undo. Give it an undo() method.');
    expect(() => undoable(sequence(Log))).toThrow('Give one of its steps an undo() method.');
    await expect(firstValueFrom(setUp().context.execute(undoable(lazy(async () => Log))))).rejects.toThrow(
      'nothing to undo',
    );
  });
});
