import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { createRequire } from 'node:module';
import { Context, parallel, sequence, Signal } from 'rxlegs';
import { toMermaid } from 'rxlegs/inspect';
import { MediatorMap, MediatorMapExtension } from 'rxlegs/views';
import { launchBrowser } from '../support/browser.js';
import { command } from './support.js';

let browser, page;
beforeAll(async () => {
  browser = await launchBrowser();
  page = await browser.newPage();
  await page.addScriptTag({ path: createRequire(import.meta.url).resolve('mermaid/dist/mermaid.min.js') });
});
afterAll(() => browser.close());

/** The text of every node and box, as Mermaid draws it. */
function labelsOf(context) {
  return page.evaluate(async (source) => {
    document.body.innerHTML = (await mermaid.render('chart', source)).svg;
    return [...document.querySelectorAll('.nodeLabel')].map((label) => label.innerText.trim()).sort();
  }, toMermaid(context));
}

const NAMES = [
  'Say "hi"',
  "it's [a] (b) {c} <d> |e|",
  'two\nlines',
  '"]) --> injected(["x',
  '<img src=x onerror=alert(1)> &amp; #35; ;',
  '`**bold**` _it_ ~~x~~',
  '1. first',
  '%%{init: {"theme": "dark"}}%%',
  'direction TB',
  'style a fill:#f00;',
  'fa:fa-user $$x^2$$ \\',
  'end',
  'Größe 注文 🛒',
];

describe('real Mermaid', () => {
  it.each(NAMES)('draws %j as text in every kind of node', async (label) => {
    const named = (base) => Object.assign(class extends base {}, { label });
    const context = new Context().install(MediatorMapExtension);
    context.injector.get(MediatorMap).map(named(Object)).toMediator(named(Object));
    context.commands
      .map(named(Signal))
      .toCommand(named(sequence(command(label), named(parallel()))))
      .withGuards(named(Object))
      .withConcurrency('concat', { lane: label });
    expect(await labelsOf(context)).toEqual(
      [...Array(5).fill(label), `${label} (sequence)`, `${label} (parallel)`, `lane ${label}`].sort(),
    );
  });

  it('draws any name, an empty one too, as one node', async () => {
    const names = fc.oneof(fc.string(), fc.string({ unit: 'binary' }));
    const labels = ['', ' ', '\n', ...fc.sample(names, { seed: 8, numRuns: 60 })];
    const context = new Context();
    const child = new Context({ parent: context });
    child.commands.map(new Signal()).toCommand(parallel(...labels.map((label) => command(label))));
    await labelsOf(context);
    expect(await page.locator('.node').count()).toBe(labels.length + 1);
  });

  it('draws a context with no wiring', async () => {
    expect(await labelsOf(new Context())).toEqual([]);
  });
});
