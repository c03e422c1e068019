import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import * as inversify from 'inversify';
import { injectFromBase, Injector } from 'rxlegs';

const { Container, inject, LazyServiceIdentifier, multiInject, named, optional, postConstruct, tagged } =
  inversify;
const SIZE = 6;

const CONSTRAINTS = {
  ParentIs: (id) => [(to) => to.whenParentIs(id), (to) => to.whenNoParentIs(id)],
  AncestorIs: (id) => [(to) => to.whenAnyAncestorIs(id), (to) => to.whenNoAncestorIs(id)],
  ParentNamed: () => [(to) => to.whenParentNamed('n'), (to) => to.whenNoParentNamed('n')],
  AncestorTagged: () => [(to) => to.whenAnyAncestorTagged('t', 1), (to) => to.whenNoAncestorTagged('t', 1)],
  ParentTagged: () => [(to) => to.whenParentTagged('t', 1), (to) => to.whenNoParentTagged('t', 1)],
  AncestorNamed: () => [(to) => to.whenAnyAncestorNamed('n'), (to) => to.whenNoAncestorNamed('n')],
  Named: () => [(to) => to.whenNamed('n'), (to) => to.when(({ name }) => name !== 'n')],
  Tagged: () => [(to) => to.whenTagged('t', 1), (to) => to.when(({ tags }) => !tags.has('t'))],
  Default: () => [(to) => to.whenDefault(), (to) => to.when(({ name, tags }) => !!name || tags.size > 0)],
  'two tags': () => [
    (to) => to.when(({ tags }) => tags.size > 1),
    (to) => to.when(({ tags }) => tags.size < 2),
  ],
};

const point = fc.record({
  skip: fc.nat(2),
  place: fc.constantFrom('parameter', 'field', 'base field'),
  kind: fc.constantFrom('one', 'one', 'one', 'lazy', 'optional', 'all', 'chained'),
  mark: fc.constantFrom('', '', '', 'name', 'tag', 'two tags'),
});
const service = fc.record({
  points: fc.array(point, { maxLength: 3 }),
  scope: fc.constantFrom('Transient', 'Singleton', 'Request', 'Request'),
  via: fc.constantFrom('class', 'class', 'class', 'resolved', 'alias', 'dynamic', 'constant'),
  // With a constraint the service has two bindings, and the second takes what the first does not.
  when: fc.constantFrom('', '', '', '', ...Object.keys(CONSTRAINTS)),
  other: fc.nat(SIZE - 1),
  isInParent: fc.boolean(),
  isActivated: fc.boolean(),
  inherits: fc.record({ fields: fc.boolean(), start: fc.boolean() }),
});

/** Service `at` needs only later ones, so there is no cycle. Past the last, an identifier is unbound. */
function classOf({ points, inherits }, at, label, mapped) {
  class Base {
    label = label;
    start() {
      this.startedWith = Object.keys(this).length;
    }
  }
  class Service extends Base {
    constructor(...given) {
      super();
      this.given = given;
    }
  }
  postConstruct()(Base.prototype, 'start');
  let parameters = 0;
  points.forEach(({ skip, place, kind, mark }, index) => {
    const target = at + 1 + skip;
    const id = `s${target}`;
    // A mapping answers a plain request, and starts a request of its own for @multiInject.
    if (target < mapped) [kind, mark] = [kind === 'optional' ? kind : 'one', ''];
    if (target >= SIZE && (kind === 'one' || kind === 'lazy')) kind = 'optional';
    const decorators = [
      kind === 'all' || kind === 'chained'
        ? multiInject(id, { chained: kind === 'chained' })
        : inject(kind === 'lazy' ? new LazyServiceIdentifier(() => id) : id),
      ...(kind === 'optional' ? [optional()] : []),
      ...(mark === 'name' ? [named('n')] : []),
      ...(mark.includes('tag') ? [tagged('t', 1)] : []),
      ...(mark === 'two tags' ? [tagged('u', 1)] : []),
    ];
    const owner = place === 'field' ? Service : Base;
    const where = place === 'parameter' ? [Service, undefined, parameters++] : [owner.prototype, `f${index}`];
    for (const decorate of decorators) decorate(...where);
  });
  const lifecycle = { extendPostConstructMethods: inherits.start };
  injectFromBase({ extendProperties: inherits.fields, lifecycle })(Service);
  return Service;
}

function bind(container, description, at, type, label) {
  const { via, scope } = description;
  const id = `s${at}`;
  if (via === 'alias') container.bind(`${label} itself`).to(type)[`in${scope}Scope`]();
  if (via === 'alias' && !description.when) return container.bind(id).toService(`${label} itself`);
  const to = container.bind(id);
  if (via === 'constant') return to.toConstantValue({ label });
  const next = { serviceIdentifier: `s${at + 1}`, optional: true };
  if (via === 'resolved')
    return to.toResolvedValue((value) => ({ label, value }), [next])[`in${scope}Scope`]();
  if (via === 'class' || via === 'alias') return to.to(type)[`in${scope}Scope`]();
  const make = (context) => ({ label, value: context.get(next.serviceIdentifier, next) });
  return to.toDynamicValue(make)[`in${scope}Scope`]();
}

/** The first `mapped` services go to `map`, and the rest into the container and its parent. */
function wire(services, mapped, map) {
  const parent = new Container();
  const container = new Container({ parent });
  services.forEach((description, at) => {
    const id = `s${at}`;
    if (at < mapped)
      return map(container, id, classOf(description, at, id, mapped), description.scope === 'Singleton');
    const home = description.isInParent ? parent : container;
    const constraints = CONSTRAINTS[description.when]?.(`s${description.other}`) ?? [() => {}];
    constraints.forEach((constrain, n) => {
      const label = `${id}.${n}`;
      constrain(bind(home, description, at, classOf(description, at, label, mapped), label));
    });
    if (description.isActivated) {
      home.onActivation(id, (_, value) =>
        Object.assign(value, { activations: (value.activations ?? 0) + 1 }),
      );
    }
  });
  return container;
}

/** The objects as a tree, in which one that is met again is only its number. */
function shapeOf(value, seen = new Map()) {
  if (typeof value !== 'object') return value;
  if (seen.has(value)) return `object ${seen.get(value)}`;
  seen.set(value, seen.size);
  const keys = Object.keys(value).sort();
  return Object.fromEntries(keys.map((key) => [key, shapeOf(value[key], seen)]));
}

it('the injector builds the same graph of objects as a plain container', () => {
  let shared = 0;
  const services = fc.array(service, { minLength: SIZE, maxLength: SIZE });
  const property = fc.property(services, fc.integer({ min: 1, max: 3 }), (services, mapped) => {
    const plain = wire(services, mapped, (container, id, type, isSingle) =>
      container.bind(id).to(type)[isSingle ? 'inSingletonScope' : 'inTransientScope'](),
    );
    const mappings = [];
    const injector = new Injector({
      container: wire(services, mapped, (_, ...mapping) => mappings.push(mapping)),
    });
    for (const [id, type, isSingle] of mappings) injector.map(id)[isSingle ? 'toSingleton' : 'toType'](type);

    const asked = ['s0', 's1', 's0', 's3', 's0'];
    const expected = shapeOf(asked.map((id) => plain.get(id)));
    expect(shapeOf(asked.map((id) => injector.get(id)))).toEqual(expected);
    if (JSON.stringify(expected[0]).includes('object ')) shared++;
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 19), numRuns: Number(process.env.RUNS ?? 500) });
  expect(shared).toBeGreaterThan(50);
});
