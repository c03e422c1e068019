import { signal } from '@angular/core';
import { lastValueFrom, tap, type Observable } from 'rxjs';
import type { Receipt } from '../shop-types';

export type StepName = 'reserve' | 'charge' | 'receipt';
type StepState = 'running' | 'done' | 'failed' | 'undoing' | 'undone';

/** How the latest order is going. */
export class Timeline {
  readonly steps = signal<Partial<Record<StepName, StepState>>>({});
  readonly receipt = signal<Receipt | undefined>(undefined);

  /** A promise, so that a cancelled order waits for the server's answer and then undoes the step. */
  run<T>(step: StepName, request: Observable<T>): Promise<T> {
    return lastValueFrom(this.#follow(step, request, 'running', 'done'));
  }

  undo(step: StepName, request: Observable<unknown>) {
    return this.#follow(step, request, 'undoing', 'undone');
  }

  #follow<T>(step: StepName, request: Observable<T>, during: StepState, after: StepState) {
    const mark = (state: StepState) => () => this.steps.update((steps) => ({ ...steps, [step]: state }));
    return request.pipe(tap({ subscribe: mark(during), complete: mark(after), error: mark('failed') }));
  }
}
