import type { Container } from 'inversify';
import type { Observable } from 'rxjs';
import { executeAlone, executeFor, SignalCommandMap } from '../commands/index.js';
import { Runtime, planOf, type Accepts, type Failure, type PayloadOf, type ResultOf } from '../run/index.js';
import {
  assertOptions,
  Injector,
  misuse,
  nameOf,
  type Buildable,
  type Class,
  type Site,
  type WiringCheck,
} from '../injector/index.js';
import {
  assertRunOptions,
  callOnce,
  type CallOptions,
  channelOf,
  isSignalClass,
  Signal,
  type AnySignal,
  type RunOptions,
  type SignalClass,
} from '../signals/index.js';
import { ContextStarted } from './context-started.js';
import { Lifecycle, type ContextState, type Transition } from './lifecycle.js';
import { Setup } from './setup.js';
import { keepingLanesClear, shutDown, until } from './shutdown.js';
import { checkContext, verifyWiring, type VerifyOptions } from './verify.js';

/** Adds a feature to a context as soon as it is installed: a class or object with `extend`. */
export type Extension = { extend(context: Context): void } | Class<{ extend(context: Context): void }>;

/** Makes an app's mappings: a function, or an injected class or object with `configure`. */
export type Config = ((context: Context) => void) | { configure(): void } | Class<{ configure(): void }>;

type ExecuteArguments<P, Options = RunOptions> =
  Accepts<P, void> extends true ? [payload?: P, options?: Options] : [payload: P, options?: Options];

/**
 * An app, or one part of it: an injector and a command map with a lifecycle. Mappings work at once.
 *
 * @example
 * const context = new Context();
 * context.commands.map(PlaceOrder).toCommand(Checkout);
 * context.signal(PlaceOrder).dispatch(order);
 */
export class Context {
  /** Holds the services. A child context's falls back on its parent's. */
  readonly injector: Injector;
  /** Maps signals to commands. */
  readonly commands: SignalCommandMap;
  /** Failures that no caller took. With no subscriber here they go to the parent, and last to `console.error`. */
  readonly errors$: Observable<Failure>;
  /** Starts with the current state. */
  readonly state$: Observable<ContextState>;
  /** @internal */
  readonly runtime: Runtime;
  /** @internal */
  readonly children = new Set<Context>();
  /**
   * Extensions add what `verify` should check besides commands.
   * @internal
   */
  readonly verifiers: ((check: WiringCheck, site: Site) => void)[] = [];
  readonly #parent: Context | undefined;
  readonly #lifecycle = new Lifecycle((error, source) => this.runtime.report(error, source, undefined));
  readonly #setup: Setup<Context>;
  readonly #signals: AnySignal[] = [];
  readonly #disposers: (() => unknown)[] = [];

  /** `container` is an existing inversify container, whose bindings become injectable. */
  constructor(options: { parent?: Context; container?: Container } = {}) {
    assertOptions(options, 'new Context()', '{ parent, container }');
    const { parent, container } = options;
    if (parent !== undefined && !(parent instanceof Context))
      throw misuse('new Context()', 'parent to be a Context', parent);
    if (parent?.state.startsWith('destroy'))
      throw new Error(`Cannot make a child of a context that is ${parent.state}.`);
    this.#parent = parent;
    this.injector = new Injector({ parent: parent?.injector, container });
    this.runtime = new Runtime(this.injector, parent?.runtime);
    this.commands = new SignalCommandMap(this.runtime);
    this.errors$ = this.runtime.errors.asObservable();
    this.state$ = this.#lifecycle.state$;
    this.#setup = new Setup<Context>(this, this.injector);
    this.injector.singletons.watcher = {
      built: (instance) => instance instanceof Signal && this.#own(instance),
      failed: (error, instance) => this.runtime.report(error, nameOf(instance), undefined),
    };
    this.injector.map(Context).toValue(this);
    this.injector.map(SignalCommandMap).toValue(this.commands);
    this.injector.map(ContextStarted);
    parent?.children.add(this);
  }

  /** Where the context is in its life. */
  get state(): ContextState {
    return this.#lifecycle.state;
  }

  /** The instance of a signal class: one for the whole tree of contexts, unless this one maps its own. */
  signal<C extends SignalClass>(type: C): InstanceType<C> {
    if (!isSignalClass(type)) throw misuse('context.signal()', 'a class that extends Signal', type);
    // A callback that outlives its context gets a signal that has completed: no error, and not the parent's.
    const own = this.injector.isTornDown && this.#signals.find((each) => each.constructor === type);
    if (own) return own as InstanceType<C>;
    if (!this.#root.injector.isTornDown) return this.injector.get<InstanceType<C>>(type);
    const signal = Reflect.construct(Signal, [], type) as InstanceType<C>;
    channelOf(signal).complete();
    return signal;
  }

  /** Runs a command with no signal, once for each subscription. Unsubscribing cancels it. */
  execute<C extends Class>(
    command: C & Buildable<C>,
    ...args: ExecuteArguments<PayloadOf<C>>
  ): Observable<ResultOf<C>>;
  execute(command: Class, payload?: unknown, options?: RunOptions): Observable<unknown> {
    const plan = planOf(command, 'context.execute()');
    assertRunOptions(options, 'context.execute()');
    return executeAlone({ runtime: this.runtime, plan, payload }, options);
  }

  /** `execute` as a promise. It starts at once, and resolves to the last value, or `undefined` if there was none. */
  call<C extends Class>(
    command: C & Buildable<C>,
    ...args: ExecuteArguments<PayloadOf<C>, CallOptions>
  ): Promise<ResultOf<C>>;
  call(command: Class, payload?: unknown, options?: CallOptions): Promise<unknown> {
    return callOnce(command, options, (caller) =>
      executeFor(caller, { runtime: this.runtime, plan: planOf(command, 'context.call()'), payload }),
    );
  }

  /** Installs extensions at once. Installing one again does nothing. */
  install(...extensions: Extension[]): this {
    this.runtime.assertOpen('install an extension');
    for (const extension of extensions) this.#setup.install(extension);
    return this;
  }

  /** Adds configs, which run during `initialize`, or at once after it. Adding one again does nothing. */
  configure(...configs: Config[]): this {
    this.runtime.assertOpen('add a config');
    for (const config of configs) this.#setup.configure(config);
    return this;
  }

  /**
   * Runs the waiting configs ahead of `initialize`, for a caller that must be thrown their failure at once.
   * @internal
   */
  runConfigs(): void {
    Array.from(this.#setup.runWaiting());
  }

  /** Runs the configs, and then dispatches `ContextStarted`. */
  initialize(): Promise<void> {
    return this.#lifecycle.move('initialize', {
      prepare: () => this.#setup.runWaiting(),
      done: () => this.runtime.closed || this.signal(ContextStarted).dispatch(),
    });
  }

  /** Runs the `suspend` handlers. Signals and commands go on working. */
  suspend(): Promise<void> {
    return this.#lifecycle.move('suspend');
  }

  /** Runs the `resume` handlers. */
  resume(): Promise<void> {
    return this.#lifecycle.move('resume');
  }

  /** Destroys children, cancels runs, waits for rollbacks and releases everything. It is legal in any state. */
  destroy(): Promise<void> {
    return this.#lifecycle.move('destroy', {
      prepare: () => this.#destroyChildren(),
      finish: () =>
        shutDown({
          runtime: this.runtime,
          commands: this.commands,
          signals: this.#signals,
          disposers: this.#disposers,
        }),
      done: () => {
        this.#parent?.children.delete(this);
        this.runtime.errors.complete();
      },
    });
  }

  /** `destroy` awaits these, newest first, after the rollbacks and before the injector's teardown. */
  onDispose(handler: () => unknown): this {
    if (typeof handler !== 'function') throw misuse('context.onDispose()', 'a function', handler);
    if (this.injector.isTornDown) this.runtime.assertOpen('call context.onDispose()');
    this.#disposers.push(handler);
    return this;
  }

  /** Adds a handler that may be asynchronous, and vetoes the transition by failing. */
  before(transition: Transition, handler: () => unknown): this {
    this.#lifecycle.on('before', transition, handler);
    return this;
  }

  /** Adds a handler that runs once nothing can veto the transition, before the state changes. */
  when(transition: Transition, handler: () => void): this {
    this.#lifecycle.on('when', transition, handler);
    return this;
  }

  /** Adds a handler that runs after the state has changed. */
  after(transition: Transition, handler: () => void): this {
    this.#lifecycle.on('after', transition, handler);
    return this;
  }

  /** Resolves when no run is active or queued, here or in a child. Runs `inBackground` do not count. */
  async idle(): Promise<void> {
    while (this.runtime.work > 0) await until(this.runtime, () => this.runtime.work === 0);
  }

  /**
   * Checks everything that is mapped, here and in children, without building it, and throws one `WiringError`.
   * Types are erased, so list in `payloads` the payload classes that commands inject.
   */
  verify(options: VerifyOptions = {}): void {
    this.runtime.assertOpen('verify the wiring');
    verifyWiring(options, (check, supplied) => this.#check(check, supplied));
  }

  get #root(): Context {
    return this.#parent ? this.#parent.#root : this;
  }

  #check(check: WiringCheck, supplied: Site['supplied']): void {
    const isReplaced = (command: Class) => !!this.runtime.wrappers?.some((each) => each.replaces?.(command));
    const site = { injector: this.injector, supplied, path: [], isReplaced };
    checkContext(check, site, this.commands, this.#setup.waiting);
    for (const verifier of this.verifiers) verifier(check, site);
    for (const child of this.children) child.#check(check, supplied);
  }

  /** Its own runtime, and those of its descendants. */
  get #runtimes(): Runtime[] {
    return [this.runtime, ...[...this.children].flatMap((child) => child.#runtimes)];
  }

  *#destroyChildren(): Iterable<unknown> {
    const { runtime } = this;
    runtime.moveTo('destroying');
    for (const child of [...this.children].reverse()) {
      const destroyed = child.destroy();
      if (child.state === 'destroyed') continue;
      yield keepingLanesClear(runtime, () => this.#runtimes, destroyed).catch((veto: unknown) => {
        runtime.moveTo('open');
        throw veto;
      });
    }
    // A `before` handler that was added meanwhile can still veto.
    runtime.moveTo('open');
  }

  #own(signal: AnySignal): void {
    channelOf(signal).owner = this.runtime;
    this.#signals.push(signal);
  }
}
