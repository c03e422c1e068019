import { DestroyRef, inject, signal, untracked, type Signal as NgSignal } from '@angular/core';
import { InjectionError, misuse } from '../injector/index.js';
import { isSignalClass, NoResultError, type Signal, type SignalClass } from '../signals/index.js';
import type { Progress } from '../task/index.js';
import { nearestBridge } from './inject.js';

declare const ngDevMode: unknown;

/** How one send ended. `value` is the last that its commands gave. */
export type SendResult<R> = { ok: true; value: R } | { ok: false; error: unknown };

/** Requests a signal for a view, and shows how that is going. {@link injectRequest} makes one. */
export interface RequestState<P, R> {
  /** Requests the signal at once. The promise never rejects. */
  readonly send: (payload: P) => Promise<SendResult<R>>;
  /** True while any send is under way. */
  readonly pending: NgSignal<boolean>;
  /** The latest value of the newest send that gave one. */
  readonly value: NgSignal<R | undefined>;
  /** The failure of the newest send, a guard's denial included. Being cancelled or dropped is no failure. */
  readonly error: NgSignal<unknown>;
  /** The newest send's progress. */
  readonly progress: NgSignal<Progress | undefined>;
  /** Clears the value, error and progress. Sends under way go on, and change only `pending`. */
  readonly reset: () => void;
}

/** `number` counts from 1, in the order of sending. */
type Send = { readonly number: number; progress?: Progress };

/**
 * A way to request a signal, with the state that a form or button shows. Call it where Angular's `inject`
 * works. Sends outlive the component, and a failure that `error()` cannot show goes to `ErrorHandler`.
 *
 * @example
 * readonly signIn = injectRequest(SignIn);
 * // <button (click)="signIn.send(form)" [disabled]="signIn.pending()">
 */
export function injectRequest<P, R>(type: SignalClass<Signal<P, R>>): RequestState<P, R> {
  if (!isSignalClass(type))
    throw misuse('injectRequest()', 'a class that extends the Signal of rxlegs', type);
  const bridge = nearestBridge(injectRequest, 'injectRequest');
  const source = bridge.start().signal(type) as Signal<P, R>;
  const owner = inject(DestroyRef);
  const pending = signal(false);
  const value = signal<R | undefined>(undefined);
  const error = signal<unknown>(undefined);
  const progress = signal<Progress | undefined>(undefined);

  const underWay = new Set<Send>();
  let newest: Send | undefined;
  let count = 0;
  /** The first send that may still set the value. */
  let valueFrom = 0;

  function show(send: Send | undefined): void {
    newest = send;
    error.set(undefined);
    progress.set(send?.progress);
  }

  function failed(send: Send, failure: unknown): void {
    const reason = failure instanceof NoResultError && failure.reason;
    if (reason === 'dropped') {
      // It never ran, so the second click under 'exhaust' must not hide how the first one ends.
      if (send === newest) show([...underWay].findLast(({ number }) => number >= valueFrom));
    } else if (reason !== 'cancelled') {
      if (send !== newest || owner.destroyed) return bridge.handle(failure);
      error.set(failure);
      if (reason === 'unmapped' || failure instanceof InjectionError) warnOfWiring(failure);
    }
  }

  function start(payload: P, resolve: (result: SendResult<R>) => void): void {
    const send: Send = { number: ++count };
    let last: R;
    const end = (result: SendResult<R>) => {
      underWay.delete(send);
      if (!result.ok) failed(send, result.error);
      pending.set(underWay.size > 0);
      resolve(result);
    };
    const report = (latest: Progress) => {
      send.progress = latest;
      if (send === newest) progress.set(latest);
    };
    const take = (latest: R) => {
      last = latest;
      if (send.number < valueFrom) return;
      valueFrom = send.number;
      value.set(latest);
    };
    underWay.add(send);
    pending.set(true);
    show(send);
    source.request(payload, { progress: (latest) => untracked(() => report(latest)) }).subscribe({
      next: (latest) => untracked(() => take(latest)),
      error: (error: unknown) => untracked(() => end({ ok: false, error })),
      complete: () => untracked(() => end({ ok: true, value: last })),
    });
  }

  return {
    send: (payload) => new Promise((resolve) => untracked(() => start(payload, resolve))),
    pending: pending.asReadonly(),
    value: value.asReadonly(),
    error: error.asReadonly(),
    progress: progress.asReadonly(),
    reset: () =>
      untracked(() => {
        valueFrom = count + 1;
        value.set(undefined);
        show(undefined);
      }),
  };
}

/** A template shows `error()` as a user's failure, such as a wrong password, which would hide this from its developer. */
function warnOfWiring(failure: unknown): void {
  if (typeof ngDevMode === 'undefined' || ngDevMode) console.warn(failure);
}
