import { NgZone } from '@angular/core';

/** The little of zone.js that is used here. An app need not have its types. */
interface Zone {
  fork(spec: {
    name: string;
    onInvokeTask(delegate: Delegate, current: Zone, target: Zone, task: Task, ...rest: unknown[]): unknown;
    onHasTask(delegate: Delegate, current: Zone, target: Zone, state: TaskCounts): void;
    onHandleError(delegate: Delegate, current: Zone, target: Zone, error: unknown): boolean;
  }): Zone;
  run(work: () => void): void;
}
interface Delegate {
  invokeTask(target: Zone, task: Task, ...rest: unknown[]): unknown;
  hasTask(target: Zone, state: TaskCounts): void;
}
type Task = { type: 'microTask' | 'macroTask' | 'eventTask' };
type TaskCounts = { change: Task['type']; microTask: boolean };

/**
 * With zone.js, a function that starts work outside Angular's zone, where its timers cannot keep the app
 * from becoming stable. Views are still checked after each of its tasks, since it may change plain fields.
 */
export function outsideZone(ngZone: NgZone | null): ((work: () => void) => void) | undefined {
  // A zoneless app has a stand-in that is no instance.
  if (!(ngZone instanceof NgZone)) return undefined;
  const checkViews = () => ngZone.run(() => {});
  const outer = ngZone.runOutsideAngular(
    () => (Reflect.get(globalThis, 'Zone') as { current: Zone }).current,
  );
  const zone = outer.fork({
    name: 'rxlegs background',
    onInvokeTask(delegate, _current, target, task, ...rest) {
      try {
        return delegate.invokeTask(target, task, ...rest);
      } finally {
        if (task.type !== 'microTask') checkViews();
      }
    },
    onHasTask(delegate, _current, target, state) {
      delegate.hasTask(target, state);
      if (state.change === 'microTask' && !state.microTask) checkViews();
    },
    onHandleError(_delegate, _current, _target, error) {
      ngZone.runGuarded(() => {
        throw error;
      });
      return false;
    },
  });
  return (work) => zone.run(work);
}
