import { expect, it } from '@jest/globals';
import { domSuite } from './support/dom-suite.js';
import { useChromium } from './support/runners.js';

const run = useChromium();

domSuite(run);

it('a Lit element has rendered by initialize, and what it renders is mediated too', async () => {
  const seen = await run(async ({ root, lit, start, soon, log }) => {
    class Greeting extends lit.LitElement {
      static properties = { isOpen: {} };
      render() {
        return this.isOpen ? lit.html`<p id="open">Open</p>` : lit.html`<p id="shut">Shut</p>`;
      }
      onMediated() {
        log.push(this.shadowRoot.textContent);
      }
    }
    start('<x-greeting id=lit></x-greeting>');
    const seen = [];
    for (const change of [
      () => customElements.define('x-greeting', Greeting),
      () => (root.firstChild.isOpen = true),
      () => root.replaceChildren(Object.assign(new Greeting(), { id: 'second' })),
    ]) {
      change();
      seen.push((await soon()).split(' ').sort().join(' '));
    }
    return seen;
  });
  expect(seen).toEqual(['+lit +shut Shut', '+open -shut', '+second +shut -lit -open Shut']);
});

it('after 10,000 mounts and unmounts no mediator, listener or view is reachable', async () => {
  const counts = await run(async ({ root, context, app, html, start, soon }) => {
    const references = [];
    const track = (object) => references.push(new WeakRef(object)) && object;
    async function cycle(index) {
      const view = track(html('<div id=a><x-never id=b></x-never></div>'));
      track(view.firstChild);
      track(view.attachShadow({ mode: 'open' })).append(track(html('<p id=c>')));
      view.onMediated = (mediator) => {
        track(mediator).addViewListener(
          'click',
          track(() => {}),
        );
        mediator.listen(
          context.state$,
          track(() => {}),
        );
      };
      root.append(view);
      await null;
      if (index % 100 === 0) {
        const child = app('child:', context);
        child.views.addContainer(view.firstChild);
        await track(child.context).destroy();
      }
      view.remove();
      await null;
    }
    start();
    for (let index = 0; index < 10_000; index++) await cycle(index);
    await soon();

    const alive = () => references.filter((reference) => reference.deref()).length;
    // Wrappers of DOM nodes can take more than one collection.
    for (let attempt = 0; attempt < 5 && alive() > 0; attempt++) await globalThis.collectGarbage();
    return { tracked: references.length, alive: alive(), state: context.state };
  });
  expect(counts).toEqual({ tracked: 70_100, alive: 0, state: 'uninitialized' });
}, 180_000);
