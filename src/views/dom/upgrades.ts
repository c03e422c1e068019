import type { Place } from './place.js';

/** The places that wait for one definition. `resume` is unset while there are none. */
interface Waiting {
  readonly places: Set<Place>;
  resume: ((places: Place[]) => void) | undefined;
}

/** Holds back custom elements until they are upgraded. */
export class Upgrades {
  readonly #resume: (places: Place[]) => void;
  readonly #byRegistry = new WeakMap<CustomElementRegistry, Map<string, Waiting>>();
  readonly #byPlace = new Map<Place, Waiting>();

  constructor(resume: (places: Place[]) => void) {
    this.#resume = (places) => {
      for (const place of places) this.cancel(place);
      resume(places);
    };
  }

  /** Whether the element has yet to be upgraded. If so, it is resumed once its class is defined. */
  holdsBack(place: Place): boolean {
    const element = place.dom as Element;
    const name = awaitedName(element);
    const registry = name && element.ownerDocument.defaultView?.customElements;
    if (!registry) return false;
    const type = registry.get(name);
    if (!type) {
      this.#wait(place, registry, name);
      return true;
    }
    // Outside the document nothing is upgraded unasked, and no observer would see it happen later.
    registry.upgrade(place.node);
    return name === element.localName && !(element instanceof type);
  }

  cancel(place: Place): void {
    const waiting = this.#byPlace.size > 0 && this.#byPlace.get(place);
    if (!waiting) return;
    this.#byPlace.delete(place);
    waiting.places.delete(place);
    if (waiting.places.size === 0) waiting.resume = undefined;
  }

  #wait(place: Place, registry: CustomElementRegistry, name: string): void {
    const byName = this.#byRegistry.get(registry) ?? new Map<string, Waiting>();
    const waiting = byName.get(name) ?? waitFor(registry, name);
    this.#byRegistry.set(registry, byName.set(name, waiting));
    this.#byPlace.set(place, waiting);
    waiting.places.add(place);
    waiting.resume = this.#resume;
  }
}

// The registry keeps this callback for as long as the name is undefined, so it must hold nothing else.
function waitFor(registry: CustomElementRegistry, name: string): Waiting {
  const waiting: Waiting = { places: new Set(), resume: undefined };
  void registry.whenDefined(name).then(() => waiting.resume?.([...waiting.places]));
  return waiting;
}

/** The definition that an element may still need. */
function awaitedName(element: Element): string | undefined {
  const { localName } = element;
  // By name, since the element may have been made in another window. jsdom has no reliable `:defined`.
  if (localName.includes('-')) return element.constructor.name === 'HTMLElement' ? localName : undefined;
  const builtIn = element.getAttribute('is');
  return builtIn !== null && isCustomName(builtIn, element.ownerDocument) ? builtIn : undefined;
}

function isCustomName(name: string, document: Document): boolean {
  if (!/^[a-z][a-z\d._]*-[a-z\d._-]*$/.test(name)) return false;
  // The few names that SVG and MathML reserve make an unknown element.
  return (
    !!document.defaultView?.customElements.get(name) ||
    document.createElement(name).constructor.name === 'HTMLElement'
  );
}
