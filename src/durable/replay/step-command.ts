import { defer, finalize, map, throwIfEmpty, type Observable } from 'rxjs';
import { nameOf, type Class } from '../../injector/index.js';
import { toObservable } from '../../operators/index.js';
import {
  build,
  CommandRun,
  hash,
  hasMethod,
  NO_VALUE,
  pathOf,
  PayloadLocals,
  type Inherited,
  type RunObserver,
} from '../../run/index.js';
import { RollbackError, type Undoes } from '../../undo/index.js';
import { tryUndo } from './recorded-undos.js';
import type { StepIdentity } from './records.js';
import type { RunParts } from './run-parts.js';

/** A step's command and payload. Each use gets a new command and a new copy, as it would after a crash. */
export class StepCommand {
  readonly name: string;
  readonly at: string;
  readonly identity: StepIdentity;
  readonly methods: UndoMethods;
  readonly #parts: RunParts;
  readonly #step: CommandRun;
  readonly #payload: string;

  /** Throws if the payload cannot be stored. */
  constructor(parts: RunParts, step: CommandRun) {
    this.name = nameOf(step.plan.command);
    this.at = step.position.path;
    this.methods = undoMethodsOf(step.plan.command);
    this.#parts = parts;
    this.#step = step;
    this.#payload = parts.codec.encode(step.payload, `${this.name}'s payload`);
    this.identity = { at: this.at, step: this.name, input: hash(parts.codec.withoutStacks(this.#payload)) };
  }

  /** A run that has the step's position and trace, but no parent. */
  newRun(
    listener: Pick<RunObserver, 'next' | 'ended'>,
    changes: Parameters<Inherited['with']>[0],
  ): CommandRun {
    const step = this.#step;
    const { plan, position, trace, inherited } = step;
    const payload = this.#parts.codec.decode(this.#payload);
    const locals =
      step.locals instanceof PayloadLocals ? new PayloadLocals(payload, step.locals) : step.locals;
    const observer: RunObserver = {
      next: listener.next,
      ended: listener.ended,
      onProgress: undefined,
      ready: undefined,
      isAttempt: true,
      position,
      pathAbove: () => pathOf(step).slice(0, -1),
    };
    return new CommandRun(plan, payload, locals, observer, undefined, trace, inherited.with(changes));
  }

  /** Calls `undo` or `undoPartial` on a newly built command. */
  undoWith(call: (command: Undoes, payload: unknown) => unknown): Observable<unknown> {
    return defer(() => {
      const run = this.newRun({ next() {}, ended() {} }, { wrappers: this.#parts.wrappers, log: undefined });
      return defer(() => toObservable(call(build(run), run.payload))).pipe(
        finalize(() => run.succeed(NO_VALUE)),
      );
    });
  }

  /** A value that cannot be stored would be lost in a crash, so it is undone before anything is recorded. */
  undoUnstorable(value: unknown): Observable<void> {
    return tryUndo(this.#parts, () =>
      this.undoWith((command, payload) => command.undo?.(payload, value)),
    ).pipe(
      throwIfEmpty(),
      map((failed) => {
        if (failed) throw new RollbackError([{ name: this.name, ...failed }], 'its result cannot be stored');
      }),
    );
  }
}

type UndoMethods = { readonly undo: boolean; readonly undoPartial: boolean };

// `hasMethod` may have to read the class's source.
const undoMethods = new WeakMap<Class, UndoMethods>();

function undoMethodsOf(command: Class): UndoMethods {
  const methods = undoMethods.get(command) ?? {
    undo: hasMethod(command, 'undo'),
    undoPartial: hasMethod(command, 'undoPartial'),
  };
  undoMethods.set(command, methods);
  return methods;
}
