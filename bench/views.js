// Adds and removes mediated views in Chromium, beside a hand-written MutationObserver that does the same.
import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';
import { tsImport } from 'tsx/esm/api';

const { launchBrowser } = await tsImport('../spec/support/browser.ts', import.meta.url);

const LIBRARY = `
  export { Context } from '../dist/index.js';
  export { Mediator, MediatorMap, MediatorMapExtension, ViewManager } from '../dist/views/index.js';`;

/** Runs in the page. Gives the median milliseconds of each contender. */
async function measure({ count, rounds, by }) {
  const { Context, Mediator, MediatorMap, MediatorMapExtension, ViewManager } = globalThis.rxlegs;
  const tags = Array.from({ length: 50 }, (_, index) => `view-${index}`);
  const types = tags.map((tag) => {
    customElements.define(tag, class extends HTMLElement {});
    return customElements.get(tag);
  });
  const done = { initialized: 0, destroyed: 0, heard: 0 };

  function library(container) {
    const context = new Context().install(MediatorMapExtension);
    const mediators = context.injector.get(MediatorMap);
    context.injector.map('done').toValue(done);
    types.forEach((type, index) =>
      (by === 'class' ? mediators.map(type) : mediators.mapSelector(tags[index])).toMediator(
        class extends Mediator {
          static inject = ['done'];
          constructor(done) {
            super();
            this.done = done;
          }
          initialize() {
            this.done.initialized++;
            this.addViewListener('ping', () => this.done.heard++);
          }
          destroy() {
            this.done.destroyed++;
          }
        },
      ),
    );
    context.injector.get(ViewManager).addContainer(container);
    return () => context.destroy();
  }

  function byHand(container) {
    const mappings = types.map((type, index) => ({
      type,
      selector: tags[index],
      Controller: class {
        constructor(view, done) {
          this.view = view;
          this.done = done;
          this.listener = () => this.done.heard++;
          done.initialized++;
          view.addEventListener('ping', this.listener);
        }
        destroy() {
          this.view.removeEventListener('ping', this.listener);
          this.done.destroyed++;
        }
      },
    }));
    const live = new Map();
    function add(view) {
      if (live.has(view) || !view.isConnected) return;
      const controllers = [];
      for (const { type, selector, Controller } of mappings) {
        if (by === 'class' ? view instanceof type : view.matches(selector))
          controllers.push(new Controller(view, done));
      }
      if (controllers.length > 0) live.set(view, controllers);
    }
    function remove(view) {
      for (const controller of live.get(view) ?? []) controller.destroy();
      live.delete(view);
    }
    function walk(element, visit) {
      visit(element);
      for (let child = element.firstElementChild; child; child = child.nextElementSibling) walk(child, visit);
    }
    const observer = new MutationObserver((records) => {
      for (const { addedNodes, removedNodes } of records) {
        for (const node of removedNodes) if (node.nodeType === 1) walk(node, remove);
        for (const node of addedNodes) if (node.nodeType === 1) walk(node, add);
      }
    });
    observer.observe(container, { childList: true, subtree: true });
    return () => observer.disconnect();
  }

  async function time(watch) {
    const container = document.body.appendChild(document.createElement('div'));
    container.hidden = true;
    const stop = watch(container);
    const views = Array.from({ length: count }, (_, index) =>
      document.createElement(tags[index % tags.length]),
    );
    const ping = () => views.forEach((view) => view.dispatchEvent(new Event('ping')));
    Object.assign(done, { initialized: 0, destroyed: 0, heard: 0 });
    await globalThis.collectGarbage();

    const timed = async (change) => {
      const start = await globalThis.cpuTime();
      change();
      return (await globalThis.cpuTime()) - start; // The observer's microtask runs first.
    };
    const adding = await timed(() => views.forEach((view) => container.append(view)));
    ping();
    const removing = await timed(() => container.replaceChildren());
    ping();

    if (Object.values(done).some((total) => total !== count))
      throw new Error(`${watch.name}: ${JSON.stringify(done)}`);
    await stop();
    container.remove();
    return adding + removing;
  }

  const times = { library: [], byHand: [] };
  for (let round = 0; round <= rounds; round++) {
    for (const watch of [library, byHand]) times[watch.name].push(await time(watch));
  }
  const median = ([_warmUp, ...rest]) => rest.sort((a, b) => a - b)[rest.length >> 1];
  return { library: median(times.library), byHand: median(times.byHand) };
}

/** Reads the CPU time of the page's main thread, which other work on the machine disturbs far less than a clock. */
async function cpuClock(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable');
  return async () => {
    const { metrics } = await session.send('Performance.getMetrics');
    return metrics.find(({ name }) => name === 'ThreadTime').value * 1000;
  };
}

const { outputFiles } = await build({
  stdin: { contents: LIBRARY, resolveDir: fileURLToPath(new URL('.', import.meta.url)) },
  bundle: true,
  write: false,
  globalName: 'rxlegs',
});
const browser = await launchBrowser();
const rows = {};
try {
  for (const options of [
    { by: 'class', count: 10_000, rounds: 9 },
    { by: 'class', count: 100_000, rounds: 3 },
    { by: 'selector', count: 10_000, rounds: 5 },
  ]) {
    const page = await browser.newPage();
    await page.exposeFunction('collectGarbage', () => page.requestGC());
    await page.exposeFunction('cpuTime', await cpuClock(page));
    await page.addScriptTag({ content: outputFiles[0].text });
    const { library, byHand } = await page.evaluate(measure, options);
    await page.close();
    rows[`${options.count.toLocaleString('en')} views, 50 mappings by ${options.by}`] = {
      'rxlegs (CPU ms)': Number(library.toFixed(1)),
      'by hand (CPU ms)': Number(byHand.toFixed(1)),
      ratio: Number((library / byHand).toFixed(2)),
      'µs a view': Number(((library * 1000) / options.count).toFixed(2)),
    };
  }
} finally {
  await browser.close();
}
console.table(rows);
