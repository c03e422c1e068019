import { AsyncSubject, isObservable, Subscription, type Observable } from 'rxjs';
import type { Accepts } from '../run/index.js';
import type { Context } from '../context/index.js';
import { misuse, nameOf } from '../injector/index.js';
import { isSignalClass, Signal, type SignalClass } from '../signals/index.js';
import { ViewListener, type ListenerOptions } from './view-listener.js';

export const ATTACH = Symbol('attach');
export const DETACH = Symbol('detach');

/** What a `Mediator` needs of its mediation. */
interface Link {
  readonly view: object;
  readonly context: Context;
  call<A>(method: (argument: A) => unknown, argument: A): void;
  report(error: unknown): void;
}

type SignalOf<P> = SignalClass<Observable<P>> | Observable<P>;
type Payload<P> = Accepts<P, void> extends true ? [payload?: P] : [payload: P];

interface ContextListener {
  readonly signal: unknown;
  readonly listener: unknown;
  readonly subscription: Subscription;
}

/**
 * Joins one view to the app. Everything it listens to ends when it does, with no `super` call.
 *
 * @example
 * class SaveMediator extends Mediator<HTMLButtonElement> {
 *   initialize() {
 *     this.addViewListener('click', () => this.dispatch(Save));
 *     this.addContextListener(Saved, () => this.view.blur());
 *   }
 * }
 */
export class Mediator<V = unknown> {
  /** Set after injection, and before `@postConstruct`, the hooks and `initialize`. */
  readonly view!: V;
  #link: Link | undefined;
  #isDestroyed = false;
  // Made on first use, since a page may have thousands of mediators and most use one or two of these.
  #destroyed: AsyncSubject<void> | undefined;
  #subscriptions: Subscription | undefined;
  #viewListeners: ViewListener[] | undefined;
  #contextListeners: ContextListener[] | undefined;

  /** Emits once and completes when the mediator is destroyed, also for a later subscriber. */
  get destroyed$(): Observable<void> {
    this.#destroyed ??= new AsyncSubject();
    if (this.#isDestroyed) this.#announceEnd();
    return this.#destroyed.asObservable();
  }

  /** Override it to start listening. */
  initialize(_view: V): void {}

  /** Override it to release whatever the mediator did not get through its own methods. */
  destroy(): void {}

  /** Subscribes until the mediator is destroyed. A handler that throws is reported, and hears the next value. */
  listen<T>(source: Observable<T>, handler?: (value: T) => unknown): Subscription {
    if (!isObservable(source)) throw misuse('listen()', 'an Observable', source);
    if (handler !== undefined) assertListener(handler, 'listen()');
    const link = this.#linkFor('listen()');
    if (this.#isDestroyed) return Subscription.EMPTY;
    const subscriptions = (this.#subscriptions ??= new Subscription());
    const subscription = source.subscribe({
      next: handler && ((value) => this.#isDestroyed || link.call(handler, value)),
      error: (error: unknown) => link.report(error),
    });
    subscriptions.add(subscription);
    return subscription;
  }

  /** Listens to the view, which is an `EventTarget` or has `on` and `off`. Adding a listener twice adds it once. */
  addViewListener<K extends keyof HTMLElementEventMap>(
    type: K,
    listener: (event: HTMLElementEventMap[K]) => unknown,
    options?: ListenerOptions,
  ): void;
  addViewListener<E = Event>(type: string, listener: (event: E) => unknown, options?: ListenerOptions): void;
  addViewListener(type: string, listener: (event: unknown) => unknown, options?: ListenerOptions): void {
    if (typeof type !== 'string') throw misuse('addViewListener()', 'the name of an event', type);
    assertListener(listener, 'addViewListener()');
    const link = this.#linkFor('addViewListener()');
    if (this.#isDestroyed) return;
    let added = this.#viewListeners?.find((each) => each.is(type, listener, options));
    if (!added) {
      added = new ViewListener(link.view, type, listener, options, (event) => link.call(listener, event));
      this.#viewListeners = this.#viewListeners ? [...this.#viewListeners, added] : [added];
    }
    added.add(options);
  }

  /** Takes what `addViewListener` took. */
  removeViewListener(type: string, listener: (event: never) => unknown, options?: ListenerOptions): void {
    const added = this.#viewListeners?.find((each) => each.is(type, listener, options));
    this.#viewListeners = this.#viewListeners?.filter((each) => each !== added);
    added?.remove();
  }

  /** Listens to a signal, given as its class or an instance. Adding a listener twice adds it once. */
  addContextListener<P>(signal: SignalOf<P>, listener: (payload: P) => unknown): void {
    assertListener(listener, 'addContextListener()');
    this.#linkFor('addContextListener()');
    if (this.#isDestroyed || this.#contextListener(signal, listener)) return;
    const source = this.#resolve(signal);
    if (!isObservable(source)) throw misuse('addContextListener()', 'a Signal class or a signal', signal);
    const subscription = this.listen(source as Observable<P>, listener);
    (this.#contextListeners ??= []).push({ signal: source, listener, subscription });
  }

  /** Takes what `addContextListener` took. */
  removeContextListener<P>(signal: SignalOf<P>, listener: (payload: P) => unknown): void {
    const added = this.#contextListener(signal, listener);
    this.#contextListeners = this.#contextListeners?.filter((each) => each !== added);
    added?.subscription.unsubscribe();
  }

  /** Dispatches a signal, given as its class or an instance. */
  dispatch<P>(signal: SignalClass<Signal<P>> | Signal<P>, ...payload: Payload<NoInfer<P>>): void;
  dispatch(signal: unknown, payload?: unknown): void {
    this.#linkFor('dispatch()');
    const instance = this.#resolve(signal);
    if (!(instance instanceof Signal)) throw misuse('dispatch()', 'a Signal class or a signal', signal);
    instance.dispatch(payload);
  }

  /** @internal */
  [ATTACH](link: Link): void {
    this.#link = link;
    (this as { view: unknown }).view = link.view;
  }

  /** @internal */
  [DETACH](): void {
    this.#isDestroyed = true;
    for (const listener of this.#viewListeners ?? []) this.#link?.call(() => listener.remove(), undefined);
    this.#viewListeners = this.#contextListeners = undefined;
    if (this.#destroyed) this.#announceEnd();
    if (this.#subscriptions) this.#link?.call((all) => all.unsubscribe(), this.#subscriptions);
  }

  #announceEnd(): void {
    this.#destroyed?.next();
    this.#destroyed?.complete();
  }

  #contextListener(signal: unknown, listener: unknown): ContextListener | undefined {
    return this.#contextListeners?.find(
      (each) => each.listener === listener && each.signal === this.#resolve(signal),
    );
  }

  #resolve(signal: unknown): unknown {
    return isSignalClass(signal) ? this.#link?.context.signal(signal) : signal;
  }

  #linkFor(caller: string): Link {
    if (this.#link) return this.#link;
    throw new Error(
      `${nameOf(this)} called ${caller} before it had a view. Call it from initialize(), and let a MediatorMap build the mediator.`,
    );
  }
}

function assertListener(listener: unknown, caller: string): void {
  if (typeof listener !== 'function') throw misuse(caller, 'a function to call', listener);
}
