import { Injector, isConstructor, misuse, type Class } from '../injector/index.js';
import { assertProperties, type Properties } from './properties.js';

/**
 * Builds injected instances of one class, for code that should not know the injector.
 *
 * @example
 * const rows = new InjectingFactory(injector, Row, { height: 24 });
 * list.append(rows.newInstance());
 */
export class InjectingFactory<T extends object> {
  readonly #injector: Injector;
  readonly #type: Class<T>;
  readonly #finish: (instance: T) => void;

  /** `properties` are set after injection and before `@postConstruct`. */
  constructor(injector: Injector, type: Class<T>, properties?: Properties<T>) {
    assertInjector(injector, 'new InjectingFactory()');
    if (!isConstructor(type)) throw misuse('new InjectingFactory()', 'a class', type);
    assertProperties(properties, 'new InjectingFactory()');
    this.#injector = injector;
    this.#type = type;
    this.#finish = (instance) => Object.assign(instance, properties);
  }

  /** A new instance, whether or not the injector maps the class. */
  newInstance(): T {
    return this.#injector.builder.build(this.#type, undefined, this.#finish);
  }
}

/** Makes an {@link InjectingFactory} for any class. Map it to inject it: `injector.map(InjectingFactoryBuilder)`. */
export class InjectingFactoryBuilder {
  /** Lets an injector build it. */
  static readonly inject = [Injector] as const;
  readonly #injector: Injector;

  constructor(injector: Injector) {
    assertInjector(injector, 'new InjectingFactoryBuilder()');
    this.#injector = injector;
  }

  /** A factory that builds with this builder's injector. */
  build<T extends object>(type: Class<T>, properties?: Properties<T>): InjectingFactory<T> {
    return new InjectingFactory(this.#injector, type, properties);
  }
}

export function assertInjector(injector: unknown, caller: string): void {
  if (!(injector instanceof Injector))
    throw misuse(caller, 'an Injector, such as context.injector', injector);
}
