import type { BindingConstraints, ServiceIdentifier } from 'inversify';
import type { Identifier, Name } from '../identifier.js';
import type { Binding } from './services.js';

const NO_TAGS = new Map<Name, unknown>();

/** What is asked for and on whose behalf, as a binding's `when…` constraint and request scope see it. */
export class BindingRequest implements BindingConstraints {
  readonly serviceIdentifier: ServiceIdentifier;
  /** Whether a constraint has looked at who asks. */
  isContextual = false;
  #scoped: Map<number, Pick<Binding, 'cache'>> | undefined;

  constructor(
    id: Identifier,
    readonly name: Name | undefined = undefined,
    readonly parent: BindingRequest | undefined = undefined,
    readonly tags: Map<Name, unknown> = NO_TAGS,
  ) {
    this.serviceIdentifier = id as ServiceIdentifier; // A container takes any key, whatever its types say.
  }

  getAncestor(): BindingRequest | undefined {
    this.isContextual = true;
    return this.parent;
  }

  /** Holds a request-scoped binding's one value for everything that the outermost request builds. */
  scopeOf(binding: Binding): Pick<Binding, 'cache'> {
    if (this.parent) return this.parent.scopeOf(binding);
    const scope = this.#scoped?.get(binding.id) ?? { cache: { isRight: false } };
    (this.#scoped ??= new Map()).set(binding.id, scope);
    return scope;
  }
}
