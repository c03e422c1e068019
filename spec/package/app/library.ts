// A user's library. Nothing here is annotated, so the compiler has to name each type in the declarations.
// It imports only `rxlegs`, because the compiler can also name a type through any other loaded entry point.
import { retry } from 'rxjs';
import {
  CommandHistory,
  Context,
  forEach,
  lazy,
  parallel,
  pipeline,
  sequence,
  SequenceMacro,
  Signal,
  step,
  token,
  track,
  transaction,
  undoable,
  type Macro,
  type NoResultError,
} from 'rxlegs';

export class Count extends Signal<string, number> {}
export const Locale = token<string>('Locale');

export class Split {
  static readonly inject = [Locale] as const;
  constructor(readonly locale: string) {}
  execute(text: string) {
    return text.split(' ');
  }
}

export class Measure {
  execute(words: string[]) {
    return words.length;
  }
}

export const plainStep = step(Split);
export const guardedStep = step(Split).withGuards((text) => text !== '');
export const retriedStep = step(Split).withOperators(retry(2));
export const inputStep = step(Measure).withInput((text: string) => [text]);
export const methodStep = step(Measure).withExecuteMethod('execute');

export const CountWords = pipeline(plainStep, Measure);
export const Both = parallel(guardedStep, inputStep);
export const Each = forEach(guardedStep);
export const Later = lazy(async () => CountWords);
export const Recorded = undoable(sequence(Split, retriedStep));
export class SafeCount extends transaction(CountWords) {}
export class Startup extends SequenceMacro<string> {
  prepare() {
    return this.add(Split);
  }
}

export const context = new Context();
export const count = context.signal(Count);
export const counted = context.execute(SafeCount, 'a b');
export const mapping = context.commands.map(Count).toCommand(SafeCount).withConcurrency('switch');
export const localeMapping = context.injector.map(Locale).toValue('en');
export const { state, state$, errors$ } = context;
export const { entries$ } = context.injector.get(CommandHistory);
export const task = track(counted);
export const { status, progress, state$: taskState$ } = task;

export const persistent = <P, R>(macro: Macro<P, R>) => transaction(step(macro).withOperators(retry(2)));
export const reasonOf = (error: NoResultError) => error.reason;
