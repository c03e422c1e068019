import { describe } from '../injector/index.js';
import { unshadowed } from '../pool/unshadowed.js';

type Handler = (event: unknown) => void;
export type ListenerOptions = boolean | AddEventListenerOptions | undefined;

/** How Node's `EventEmitter` and most scene graphs take listeners. */
interface Emitter {
  on(type: string, handler: Handler): unknown;
  off(type: string, handler: Handler): unknown;
}

/** One listener of a mediator on its view. */
export class ViewListener {
  readonly #view: EventTarget | Emitter;
  readonly #capture: boolean;
  readonly #handler: Handler;

  constructor(
    view: object,
    readonly type: string,
    readonly listener: unknown,
    options: ListenerOptions,
    handler: Handler,
  ) {
    if (!('addEventListener' in view) && !('on' in view && 'off' in view)) {
      throw new TypeError(
        `addViewListener() needs a view with addEventListener(), or on() and off(), but the view is ${describe(view)}. Use listen() for its Observables.`,
      );
    }
    this.#view = unshadowed(view) as EventTarget | Emitter;
    this.#capture = captures(options);
    this.#handler = handler;
  }

  is(type: string, listener: unknown, options: ListenerOptions): boolean {
    return this.type === type && this.listener === listener && this.#capture === captures(options);
  }

  /** Adding it again changes nothing, unless `once` or a signal has removed it meanwhile. */
  add(options: ListenerOptions): void {
    const view = this.#view;
    if ('addEventListener' in view) return view.addEventListener(this.type, this.#handler, options);
    this.remove();
    view.on(this.type, this.#handler);
  }

  remove(): void {
    const view = this.#view;
    // Node's EventTarget overlooks a bare `true` here, and a browser reads an object more slowly than nothing.
    const options = this.#capture ? { capture: true } : undefined;
    if ('addEventListener' in view) view.removeEventListener(this.type, this.#handler, options);
    else view.off(this.type, this.#handler);
  }
}

function captures(options: ListenerOptions): boolean {
  return Boolean(typeof options === 'object' ? options?.capture : options);
}
