import { signal, untracked, type Signal, type WritableSignal } from '@angular/core';
import { takeWhile, type Observable } from 'rxjs';
import { misuse } from '../injector/index.js';
import type { Task, TaskState } from '../task/index.js';

/**
 * A task's state as an Angular signal. It needs no injection context, so an event handler can call it.
 *
 * @example
 * readonly user = taskToSignal(track(this.api.get<User>('/users/7')));
 * // In the template: {{ user().result?.name }}
 */
export function taskToSignal<T>(task: Task<T>): Signal<TaskState<T>> {
  if (!task?.state$) throw misuse('taskToSignal()', 'a Task, as track() returns', task);
  const { status, result, error, progress } = task;
  const state = signal<TaskState<T>>({ status, result, error, progress });
  feed(new WeakRef(state), task.state$);
  return state.asReadonly();
}

/** Weakly, so that an endless task does not keep a signal for every view that has ever shown it. */
function feed<T>(target: WeakRef<WritableSignal<T>>, values: Observable<T>): void {
  values
    .pipe(takeWhile(() => target.deref() !== undefined))
    .subscribe((value) => untracked(() => target.deref()?.set(value)));
}
