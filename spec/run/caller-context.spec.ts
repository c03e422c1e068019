import { describe, expect, it } from '@jest/globals';
import { AsyncLocalStorage } from 'node:async_hooks';
import { defer, delayWhen, finalize, Observable, retry, Subject, tap } from 'rxjs';
import {
  AsyncCommand,
  CommandHistory,
  lazy,
  macro,
  sequence,
  Signal,
  step,
  transaction,
  undoable,
} from 'rxlegs';
import { command, deferred, gated, settle, setUp, throwing, watch } from '../support/commands.js';

const user = new AsyncLocalStorage();
const as = (name, work) => user.run(name, work);

function setUpNotes() {
  const notes = [];
  const note = (where) => () => notes.push(`${where} ${user.getStore()}`);
  return { ...setUp(), signal: new Signal(), notes, note };
}

describe('a run keeps the AsyncLocalStorage of its caller', () => {
  it.each([
    ['concat', {}, ['ann', 'bob', 'cy']],
    ['merge', { limit: 1 }, ['ann', 'bob', 'cy']],
    ['latest', {}, ['ann', 'cy']],
  ])('while it waits in a %s lane', async (strategy, options, expected) => {
    const { context, commands, signal } = setUpNotes();
    const seen = [];
    const Work = command('Work', async () => seen.push(user.getStore()));
    commands.map(signal).toCommand(Work).withConcurrency(strategy, options);
    for (const name of ['ann', 'bob', 'cy']) as(name, () => signal.dispatch());
    await context.idle();
    expect(seen).toEqual(expected);
  });

  it.each([
    ['a guest', (work) => as('guest', work)],
    ['a caller with no value', (work) => work()],
  ])('so %s behind an admin is denied', async (_, asOther) => {
    const { context, commands, signal } = setUpNotes();
    commands
      .map(signal)
      .toCommand(command('Work', async () => {}))
      .withGuards(() => user.getStore() === 'admin')
      .withConcurrency('concat');
    const seen = [as('admin', () => watch(signal.request())), asOther(() => watch(signal.request()))];
    await context.idle();
    expect(seen.map(({ status }) => status)).toEqual(['complete', 'denied']);
  });

  it('in guards, interceptors, hooks, operators, steps and the subscriber, whoever moves it on', () => {
    const { commands, signal, notes, note } = setUpNotes();
    const [slow, answer] = [gated(), new Subject()];
    commands.intercept((_, next) => (note('interceptor')(), next().pipe(tap(note('intercepted')))));
    commands
      .map(signal)
      .toCommand(sequence(slow.Command, command('Last', note('step'))))
      .withGuards(() => answer, note('guard'))
      .withHooks(note('hook'))
      .withOperators(tap(note('operator')));
    as('ann', () => signal.request().subscribe({ next: note('next'), complete: note('complete') }));
    as('eve', () => answer.next(true));
    as('eve', () => slow.runs[0].finish(1));
    expect(notes).toEqual(
      'guard interceptor hook step operator intercepted next complete'.split(' ').map((at) => `${at} ann`),
    );
  });

  it.each(['switch', 'cancel', 'cancelOn', 'destroy'])('when a stranger ends it by %s', async (how) => {
    const { context, commands, signal, notes, note } = setUpNotes();
    const [stop, undone] = [new Subject(), new Subject()];
    const First = command('First', () => {}, note('last undo'));
    const Second = command(
      'Second',
      () => {},
      () => (note('undo')(), undone),
    );
    const Hang = command('Hang', (_, run) => {
      run.abortSignal.addEventListener('abort', note('abort'));
      return new Observable(() => note('teardown'));
    });
    commands
      .map(signal)
      .toCommand(transaction(step(sequence(First, Second, Hang)).withGuards((isReal) => isReal)))
      .withConcurrency('switch')
      .cancelOn(stop);
    as('ann', () => signal.request(true).subscribe({ error: note('error') }));
    as('eve', () =>
      ({
        switch: () => signal.dispatch(false),
        cancel: () => signal.cancel(),
        cancelOn: () => stop.next(),
        destroy: () => context.destroy(),
      })[how](),
    );
    as('mal', () => undone.complete());
    await settle();
    expect(notes).toEqual(['teardown ann', 'abort ann', 'undo ann', 'last undo ann', 'error ann']);
  });

  it('when a stranger sets off its retry, or releases its value', () => {
    const { context, notes, note } = setUpNotes();
    const [again, release] = [new Subject(), new Subject()];
    const Flaky = command('Flaky', () => (note('attempt')() === 1 ? throwing('no')() : 'yes'));
    const flaky = step(Flaky).withOperators(
      retry({ delay: () => again }),
      delayWhen(() => release),
      tap(note('operator')),
    );
    as('ann', () => context.execute(sequence(flaky, command('Last', note('step')))).subscribe());
    as('eve', () => again.next());
    as('eve', () => release.next());
    expect(notes).toEqual(['attempt ann', 'attempt ann', 'operator ann', 'step ann']);
  });

  it('when its dispatch waits for the delivery of another', () => {
    const { commands, signal, notes, note } = setUpNotes();
    commands.map(signal).toCommand(command('Work', note('command')));
    signal.subscribe((isFirst) => isFirst && as('bob', () => signal.dispatch(false)));
    as('ann', () => signal.dispatch(true));
    expect(notes).toEqual(['command ann', 'command bob']);
  });

  it('after a lazy load that it shares, a callback, and a macro function that a stranger calls', async () => {
    const { context, notes, note } = setUpNotes();
    const [load, waiting, resumes] = [deferred(), [], []];
    class Wait extends AsyncCommand {
      execute = () => waiting.push(this);
    }
    const Called = macro(
      (_, run) => new Promise((resolve) => resumes.push(() => resolve(run(command('B', note('called')))))),
    );
    const Lazy = lazy(() => load.promise);
    for (const name of ['ann', 'bob']) as(name, () => watch(context.execute(Lazy)));
    load.resolve(sequence(command('A', note('loaded')), Wait, command('C', note('back')), Called));
    await settle();
    as('eve', () => waiting.forEach((each) => each.dispatchComplete(true)));
    as('eve', () => resumes.forEach((resume) => resume()));
    expect(notes).toEqual(['loaded', 'back', 'called'].flatMap((at) => [`${at} ann`, `${at} bob`]));
  });

  it('when it joins the run of another, or destroy ends its debounce', async () => {
    const { context, commands, signal, notes, note } = setUpNotes();
    const [slow, save] = [gated(), new Signal()];
    commands
      .map(signal)
      .toCommand(slow.Command)
      .withConcurrency('join', { key: () => 1 });
    commands
      .map(save)
      .toCommand(command('Save', note('save')))
      .withConcurrency('concat', { debounce: 60_000 })
      .finishOnDestroy();
    for (const name of ['ann', 'bob'])
      as(name, () =>
        signal
          .request()
          .pipe(finalize(note('end')))
          .subscribe(note('value')),
      );
    as('cy', () => save.dispatch());
    as('eve', () => slow.runs[0].finish(1));
    await as('eve', () => context.destroy());
    expect(notes).toEqual(['value ann', 'value bob', 'end ann', 'end bob', 'save cy']);
  });

  it('and an undo from the history has that of whoever asked for it', async () => {
    const { context, injector, notes, note } = setUpNotes();
    const Edit = undoable(command('Edit', note('edit'), async () => note('undo')()));
    for (const name of ['ann', 'ann']) as(name, () => watch(context.execute(Edit)));
    const history = injector.get(CommandHistory);
    await Promise.all([
      as('bob', () => history.undo()),
      as('cy', () => history.undo()),
      as('dee', () => history.redo()),
    ]);
    expect(notes).toEqual(['edit ann', 'edit ann', 'undo bob', 'undo cy', 'edit dee']);
  });
});

it('a value that an interceptor sets reaches the command and its steps, but not the caller', async () => {
  const { context, commands, notes, note } = setUpNotes();
  commands.intercept(
    (_, next) => new Observable((subscriber) => as('system', () => defer(next).subscribe(subscriber))),
  );
  const Work = command('Work', async () => note('step')());
  as('ann', () => context.execute(sequence(Work, Work)).subscribe(note('caller')));
  await context.idle();
  expect(notes).toEqual(['step system', 'step system', 'caller ann']);
});
