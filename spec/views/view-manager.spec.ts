import { describe, expect, it } from '@jest/globals';
import { of, Subject } from 'rxjs';
import { runNode } from '../support/node.js';
import { domSuite } from './support/dom-suite.js';
import { inJsdom } from './support/runners.js';
import { logging, setUpViews, Ship } from './support/set-up.js';

describe('under jsdom', () => domSuite(inJsdom));

describe('a scene graph', () => {
  function setUp() {
    const app = setUpViews();
    const scene = new Subject();
    const mapping = app.mediators.map(Ship).toMediator(logging('A', app.log));
    return { ...app, scene, mapping, remove: app.views.addSource(scene) };
  }

  it('has its views mediated and unmediated with no delay', () => {
    const { scene, log } = setUp();
    const view = new Ship();
    for (const added of [true, true, false, false, true]) scene.next({ view, added });
    expect(log).toEqual(['+A', '-A', '+A']);
  });

  it('respects autoCreate and exclude', () => {
    const { scene, log, views, mapping } = setUp();
    views.exclude({ matches: (view) => view.isGhost });
    scene.next({ view: Object.assign(new Ship(), { isGhost: true }), added: true });
    mapping.autoCreate(false);
    scene.next({ view: new Ship(), added: true });
    expect(log).toEqual([]);
  });

  it.each([
    ['its remover', ({ remove }) => remove()],
    ['destroying the context', ({ context }) => context.destroy()],
  ])('is let go, with its views, by %s', (_, end) => {
    const app = setUp();
    app.scene.next({ view: new Ship(), added: true });
    end(app);
    expect([app.log, app.scene.observed]).toEqual([['+A', '-A'], false]);
  });

  it('keeps its mediators when it completes', () => {
    const { views, log } = setUp();
    views.addSource(of({ view: new Ship(), added: true }));
    expect(log).toEqual(['+A']);
  });

  it('has a malformed value or an error reported', () => {
    const { scene, failures } = setUp();
    for (const change of [null, new Ship(), { view: new Ship() }]) scene.next(change);
    scene.error(new Error('lost'));
    const malformed = expect.stringContaining('{ view: object, added: boolean }');
    expect(failures.map(({ error }) => error.message)).toEqual([malformed, malformed, malformed, 'lost']);
  });
});

it('what is not a container or a source is refused by name', () => {
  const { views } = setUpViews();
  expect(() => views.addContainer(null)).toThrow(
    'addContainer() expects an element or a shadow root, but got null',
  );
  expect(() => views.addContainer('#app')).toThrow("but got '#app'");
  expect(() => views.addSource([])).toThrow('addSource() expects an Observable');
  expect(() => views.exclude({})).toThrow('exclude() expects an object with matches(item)');
});

it('the built package mediates plain objects on Node, and keeps none of 10,000 afterwards', async () => {
  const script = `
    import { Context, Signal } from 'rxlegs';
    import { Mediator, MediatorMap, MediatorMapExtension } from 'rxlegs/views';
    class Tick extends Signal {}
    const references = [];
    const track = (object) => references.push(new WeakRef(object)) && object;
    const context = new Context().install(MediatorMapExtension);
    const mediators = context.injector.get(MediatorMap);
    mediators.map(Object).toMediator(class extends Mediator {
      initialize() { track(this).addContextListener(Tick, track(() => {})); }
    });
    Array.from({ length: 10_000 }, () => track({})).forEach((view) => {
      mediators.mediate(view);
      mediators.unmediate(view);
    });
    await new Promise(setImmediate);
    gc();
    const alive = references.filter((each) => each.deref());
    console.log([typeof document, references.length, alive.length, context.state].join(' '));`;
  const { stdout } = await runNode('--expose-gc', '--input-type=module', '-e', script);
  expect(stdout).toBe('undefined 30000 0 uninitialized\n');
});
