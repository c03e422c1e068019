import { ONE_PER_TREE } from '../../injector/index.js';
import { Place, UNWATCHED, type Container, type Owner } from './place.js';
import { Upgrades } from './upgrades.js';
import { unshadowed } from '../../pool/unshadowed.js';

const ELEMENT_NODE = 1;

/**
 * Follows the DOM for every `ViewManager` in a tree of contexts, so that a view has one owner: that of its
 * nearest container. Each step first brings the places up to date, and only then runs mediators, which
 * may change the DOM or the containers again.
 */
export class ContainerTree {
  static readonly [ONE_PER_TREE] = true;
  /** Of several owners of one container, the last has it. */
  readonly #containers = new Map<Node, Owner[]>();
  readonly #places = new Map<Node, Place>();
  readonly #upgrades = new Upgrades((places) => this.#upgraded(places));
  /** Shared by nested steps, so that a moved view is always unmediated before it is mediated again. */
  readonly #departures: Place[] = [];
  #departed = 0;

  add(container: Container, owner: Owner): void {
    this.#containers.set(container, [...(this.#containers.get(container) ?? []), owner]);
    const place =
      this.#places.get(container) ??
      this.#newPlace(container, unshadowed(container).nodeType !== ELEMENT_NODE);
    place.moveTo(undefined);
    this.#observe(place);
    this.#announce(this.#survey(place, owner, []));
  }

  remove(container: Container, owner: Owner): void {
    const others = this.#containers.get(container)?.filter((each) => each !== owner) ?? [];
    const place = this.#places.get(container) as Place; // A container keeps its place while it is one.
    if (others.length > 0) {
      this.#containers.set(container, others);
    } else {
      this.#containers.delete(container);
      const isClosedRoot = place.isShadowRoot && (container as ShadowRoot).mode === 'closed';
      if (!isClosedRoot) place.moveTo(this.#placeOf(place.actualParent));
      if (!place.isShadowRoot) place.stopObserving();
    }
    const heir = others.at(-1) ?? place.parent?.owner;
    if (!heir) this.#drop(place);
    const arrivals = heir ? this.#survey(place, heir, []) : [];
    // A context destroys its children first, and has no use for their views by then.
    this.#announce(heir?.isClosing() ? [] : arrivals);
  }

  #changed(records: MutationRecord[]): void {
    const added = new Set<Node>();
    for (const { removedNodes, addedNodes } of records) {
      // Indexed, since iterating a NodeList costs several times as much.
      for (let index = 0, count = removedNodes.length; index < count; index++) {
        const place = this.#places.get(removedNodes[index] as Node);
        if (place?.hasMoved) this.#drop(place);
      }
      for (let index = 0, count = addedNodes.length; index < count; index++)
        added.add(addedNodes[index] as Node);
    }
    const arrivals: Place[] = [];
    const batch = {};
    for (const node of added) {
      const dom = unshadowed(node);
      const parent = dom.nodeType === ELEMENT_NODE ? this.#placeOf(dom.parentNode) : undefined;
      const place = parent && this.#placeUnder(parent, node as Element, false);
      if (place && parent.owner) this.#survey(place, parent.owner, arrivals, batch);
    }
    this.#announce(arrivals);
  }

  #upgraded(places: Place[]): void {
    const arrivals: Place[] = [];
    const batch = {};
    for (const place of places) if (place.owner) this.#survey(place, place.owner, arrivals, batch);
    this.#announce(arrivals);
  }

  /** Compares a subtree with its places, in document order, and adds to `arrivals` what `owner` has not heard of. */
  #survey(top: Place, owner: Owner, arrivals: Place[], batch: object = {}): Place[] {
    const stack = [top];
    for (let place; (place = stack.pop());) {
      if (place.surveyedIn === batch) continue;
      place.surveyedIn = batch;
      place.owner = owner;
      if (place.told && place.told !== owner) this.#departures.push(place);
      if (place.isShadowRoot) this.#observe(place);
      else if (place.told !== owner && !this.#upgrades.holdsBack(place)) arrivals.push(place);

      for (let child = place.firstChild, next; child; child = next) {
        next = child.next;
        if (child.hasMoved) this.#drop(child);
      }
      const { dom } = place;
      const { shadowRoot } = dom as Partial<Element>;
      const inShadow = shadowRoot && !(UNWATCHED in shadowRoot) && this.#placeUnder(place, shadowRoot, true);
      const below = inShadow ? [inShadow] : [];
      for (let child = dom.firstElementChild; child; child = unshadowed(child).nextElementSibling) {
        const found = this.#placeUnder(place, child, false);
        if (found) below.push(found);
      }
      while (below.length > 0) stack.push(below.pop() as Place);
    }
    return arrivals;
  }

  /** A nested container has no place under its parent: it is the top of its own. */
  #placeUnder(parent: Place, node: Container, isShadowRoot: boolean): Place | undefined {
    const known = this.#places.get(node);
    if (known && !known.parent) return undefined;
    if (known?.parent === parent) return known;
    if (known) this.#drop(known);
    const place = this.#newPlace(node, isShadowRoot);
    place.moveTo(parent);
    return place;
  }

  #placeOf(node: Node | null): Place | undefined {
    const place = node ? this.#places.get(node) : undefined;
    // Another observer may not have reported yet that it has moved, and will lead here again when it does.
    return place?.nearestMoved() ? undefined : place;
  }

  #newPlace(node: Container, isShadowRoot: boolean): Place {
    const place = new Place(node, isShadowRoot);
    this.#places.set(node, place);
    return place;
  }

  // One observer each, since jsdom's holds every node that it has watched until it disconnects.
  #observe(place: Place): void {
    const window = place.dom.ownerDocument.defaultView;
    if (place.observer || !window) return;
    place.observer = new window.MutationObserver((records) => this.#changed(records));
    place.observer.observe(place.node, { childList: true, subtree: true });
  }

  #drop(top: Place): void {
    top.moveTo(undefined);
    const stack = [top];
    for (let place; (place = stack.pop());) {
      this.#places.delete(place.node);
      this.#upgrades.cancel(place);
      place.stopObserving();
      place.owner = undefined;
      if (place.told) this.#departures.push(place);
      if (place.next) stack.push(place.next);
      if (place.firstChild) stack.push(place.firstChild);
    }
  }

  #announce(arrivals: Place[]): void {
    this.#announceDepartures();
    for (const place of arrivals) {
      const { owner } = place;
      // A mediator that ran a moment ago may have removed it. Should it come back, the next survey finds it.
      if (!owner || place.told || place.nearestMoved()) continue;
      place.told = owner;
      owner.arrived(place.node);
    }
  }

  #announceDepartures(): void {
    for (let place; (place = this.#departures[this.#departed++]);) {
      const { told } = place;
      if (told === place.owner) continue;
      place.told = undefined;
      told?.left(place.node);
    }
    this.#departures.length = this.#departed = 0;
  }
}
