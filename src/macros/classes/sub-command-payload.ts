import { AS_LOCAL } from '../../run/index.js';
import { assertIdentifier, misuse, type Identifier, type Local } from '../../injector/index.js';

/**
 * A value for `withPayloads` that is injected under a token or a name of your choice.
 *
 * @example
 * step(Greet).withPayloads(new SubCommandPayload('Ada').withName('user'));
 */
export class SubCommandPayload<T = unknown> {
  /** The value to inject. */
  readonly data: T;
  #type: Identifier | undefined;
  #name = '';

  constructor(data: T, type?: Identifier) {
    if (data === null || data === undefined) throw misuse('new SubCommandPayload()', 'a value', data);
    this.data = data;
    this.#type = type;
  }

  /** What it is injected as. The default is its class. */
  get type(): Identifier {
    return this.#type ?? (this.data as object).constructor ?? Object;
  }

  /** What `@named` has to say to get it. The default, `''`, means no name. */
  get name(): string {
    return this.#name;
  }

  /** @internal */
  get [AS_LOCAL](): Local {
    return { value: this.data, id: this.#type, name: this.#name || undefined };
  }

  /** Sets {@link type}, in place. */
  ofType(type: Identifier): this {
    assertIdentifier(type, 'ofType()');
    this.#type = type;
    return this;
  }

  /** Sets {@link name}, in place. */
  withName(name: string): this {
    if (typeof name !== 'string') throw misuse('withName()', 'a string', name);
    this.#name = name;
    return this;
  }
}
