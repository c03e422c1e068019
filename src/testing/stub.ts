import { Context } from '../context/index.js';
import { isConstructor, misuse, type Class } from '../injector/index.js';
import {
  hasMethod,
  shapeOf,
  type Command,
  type CommandRun,
  type PayloadOf,
  type ResultOf,
  type RunScope,
  type StepWrapper,
} from '../run/index.js';
import { commandTypeOf } from './command-type.js';

/** What a stubbed command has been asked to do. */
export interface Stub<P = unknown> {
  /** The payload of each execution, oldest first. A retry is one more. */
  readonly calls: P[];
  /** The payload of each execution for which the real `undo` or `undoPartial` would have been called. */
  readonly undone: P[];
  /** Lets the real command run again. */
  restore(): void;
}

type Execute<P, R> = (payload: P, run: RunScope) => ReturnType<Command<P, R>['execute']>;

/**
 * Answers in place of a command wherever it runs, in this context and its children. The real one is never
 * built or undone. Guards, operators and lanes still apply.
 *
 * @example
 * const charge = stub(context, ChargeCard, () => ({ id: 'c1' }));
 */
export function stub<C extends Class>(
  context: Context,
  command: C,
  execute?: Execute<PayloadOf<C>, ResultOf<C>>,
): Stub<PayloadOf<C>> {
  if (!(context instanceof Context)) throw misuse('stub()', 'a Context first', context);
  if (!isConstructor(command)) throw misuse('stub()', 'a command class', command);
  if (execute !== undefined && typeof execute !== 'function')
    throw misuse('stub()', 'a function that gives the result, or nothing', execute);
  context.runtime.assertOpen('stub a command');
  const wrapper = new StubWrapper(command, execute as Execute<unknown, unknown> | undefined);
  const remove = context.runtime.addWrapper(wrapper);
  return {
    calls: wrapper.calls as PayloadOf<C>[],
    undone: wrapper.undone as PayloadOf<C>[],
    restore() {
      wrapper.end();
      remove();
    },
  };
}

class StubWrapper implements StepWrapper {
  readonly calls: unknown[] = [];
  readonly undone: unknown[] = [];
  readonly #execute: Execute<unknown, unknown> | undefined;
  #command: Class | undefined;

  constructor(command: Class, execute: Execute<unknown, unknown> | undefined) {
    this.#command = command;
    this.#execute = execute;
  }

  /** A run keeps the wrappers that it was accepted with, so removing this one is not enough. */
  end(): void {
    this.#command = undefined;
  }

  replaces(command: Class): boolean {
    return command === this.#command;
  }

  build(run: CommandRun, proceed: () => object): object {
    // The last wins: a newer stub over an older, and a child's over its parent's.
    const last = run.inherited.wrappers?.findLast((wrapper) => wrapper.replaces?.(run.plan.command));
    return last === this ? this.#standIn(run) : proceed();
  }

  /** It has an undo only where the real one has, so that a transaction treats both alike. */
  #standIn(run: CommandRun): object {
    const type = commandTypeOf(run);
    const { payload } = run;
    const undo = () => void this.undone.push(payload);
    return {
      constructor: type,
      [run.plan.method ?? 'execute']: () => {
        this.calls.push(payload);
        return this.#execute?.(payload, run);
      },
      // A macro is undone through its steps, and the stub has none.
      ...((hasMethod(type, 'undo') || shapeOf(type)) && { undo }),
      ...(hasMethod(type, 'undoPartial') && { undoPartial: undo }),
    };
  }
}
