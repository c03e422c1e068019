// How durability fits into a context. None of it depends on the engine.
import { afterEach, describe, expect, it } from '@jest/globals';
import { AsyncLocalStorage } from 'node:async_hooks';
import { Context, pipeline, provide, sequence, Signal, token, transaction, undoable } from 'rxlegs';
import { durability, durable, DurableRuns, memoryEngine } from 'rxlegs/durable';
import { indexedDbEngine } from 'rxlegs/durable/indexeddb';
import { sqliteEngine } from 'rxlegs/durable/sqlite';
import { toMermaid } from 'rxlegs/inspect';
import { command, script } from './support/app.js';

const Echo = command('Echo', { execute: (payload) => payload, undo() {} });
class Shop extends durable('shop', Echo, { id: (payload) => payload }) {}
class Place extends Signal {}

const contexts = [];
afterEach(() => Promise.all(contexts.splice(0).map((context) => context.destroy())));

function create(workflows, options = {}, engine = memoryEngine()) {
  contexts.push(new Context().install(durability(engine, { workflows, ...options })));
  return contexts.at(-1);
}

async function open(...args) {
  const context = create(...args);
  await context.initialize();
  return context;
}

describe('a mistake is named', () => {
  const install = (options) => () => durability(memoryEngine(), { workflows: [], ...options });

  it.each([
    [() => durable(Echo), "durable() expects a name first, such as 'checkout', but got Echo"],
    [() => durable('shop', undefined), /^durable\(\) expects .* but got undefined/],
    [() => durable('shop', Echo, { id: 'id' }), 'durable({ id }) expects a function of the payload'],
    [() => durable('shop', Echo, { keys: String }), "durable() has no option 'keys'"],
    [() => durable('shop', Echo, { version: 1.5 }), 'durable({ version }) expects a whole number'],
    [() => durability(memoryEngine, { workflows: [] }), 'durability() expects an engine first'],
    [() => durability(memoryEngine(), {}), 'durability({ workflows }) expects an array'],
    [install({ workflows: [Echo] }), 'expects classes that durable() made, but got Echo'],
    [install({ workflows: [Shop, durable('shop', Echo)] }), "Two workflows are version 1 of 'shop'"],
    [install({ concurency: 1 }), "durability() has no option 'concurency'"],
    [
      install({ keepFor: '7d' }),
      "durability({ keepFor }) expects a whole number from 0 up, or Infinity, but got '7d'",
    ],
    [install({ undoAttempts: 0 }), 'expects a whole number from 1 up'],
    [install({ types: [Echo] }), 'classes and tokens by name'],
    [() => sqliteEngine(''), 'sqliteEngine() expects the path of a file'],
    [() => sqliteEngine(':memory:'), 'use memoryEngine()'],
    [() => indexedDbEngine(undefined), 'indexedDbEngine() expects the name of a database'],
    [() => create([]).install(install({})()), 'This context has durability already'],
  ])('at once: %#', (mistake, message) => {
    expect(mistake).toThrow(message);
  });

  it.each([
    [(runs) => runs.start(Echo), 'start() expects a class that durable() made, or its name'],
    [(runs) => runs.start('mail'), "The workflow 'mail' is not listed"],
    [(runs) => runs.start(Shop, 'x', { payload: [] }), "start() has no option 'payload'"],
    [
      (runs) => runs.start(Shop, 'x', { payloads: [provide(token('Tenant'), 1)] }),
      'given as Tenant. List that',
    ],
    [(runs) => runs.result(Shop, 7), "result() expects a run's id, but got 7"],
    [(runs) => runs.list({ status: 'done' }), "list() knows no status 'done'"],
    [(runs) => runs.list({ after: 'x' }), 'list({ after }) expects a run that list() gave'],
    [(runs) => runs.list({ limit: -1 }), 'list({ limit }) expects a whole number'],
  ])('by DurableRuns: %#', async (mistake, message) => {
    await expect(mistake((await open([Shop])).injector.get(DurableRuns))).rejects.toThrow(message);
  });

  it.each([
    ['is not listed', () => open([]), "The workflow 'shop' is not listed"],
    ['has no engine', async () => new Context(), "The workflow 'shop' needs an engine"],
  ])('by verify() and by the run, for a workflow that %s', async (_, make, message) => {
    const context = await make();
    context.commands.map(Place).toCommand(sequence(Shop));
    expect(() => context.verify()).toThrow(`Place → Shop: ${message}`);
    await expect(context.signal(Place).call('x')).rejects.toThrow(message);
  });

  it('by verify(), for a missing dependency of a workflow that is in no mapping', async () => {
    class Mailer {}
    const Mail = Object.assign(command('Mail', { execute() {} }), { inject: [Mailer] });
    const context = await open([durable('mail', Mail)]);
    expect(() => context.verify()).toThrow('mail → Mail → Mailer');
  });

  it('by initialize(), for a step with no label', async () => {
    class Nameless {
      execute() {}
    }
    await expect(open([durable('shop', pipeline(Echo, Nameless))])).rejects.toThrow(/Nameless.*label/);
  });

  it('by initialize(), for IndexedDB on a server', async () => {
    await expect(open([], {}, indexedDbEngine('shop'))).rejects.toThrow('On a server, use memoryEngine()');
  });

  it.each([transaction, undoable])('for a workflow inside %p, which stores nothing', async (around) => {
    const context = await open([Shop]);
    await expect(context.call(around(sequence(Echo, Shop)), 'x')).rejects.toThrow(/shop.*transaction/);
    expect(await context.injector.get(DurableRuns).list()).toEqual([]);
  });

  it('before initialize() and after destroy()', async () => {
    const context = create([Shop]);
    const runs = context.injector.get(DurableRuns);
    await expect(context.call(Shop, 'x')).rejects.toThrow('Call context.initialize()');
    await context.destroy();
    await expect(runs.start(Shop, 'x')).rejects.toThrow('the context is destroyed');
  });
});

describe('durability', () => {
  it('can be installed after initialize()', async () => {
    const context = new Context();
    contexts.push(context);
    await context.initialize();
    expect(await context.install(durability(memoryEngine(), { workflows: [Shop] })).call(Shop, 'x')).toBe(
      'x',
    );
  });

  it('resumes nothing until the configs have run', async () => {
    const Name = token('Name');
    class Greet {
      static label = 'Greet';
      static inject = [Name];
      constructor(readonly name) {}
      execute() {
        return this.name;
      }
    }
    const [Hello, engine] = [durable('hello', Greet), memoryEngine()];
    const id = await (await open([Hello], { concurrency: 0 }, engine)).injector.get(DurableRuns).start(Hello);
    const context = create([Hello], {}, engine).configure(({ injector }) =>
      injector.map(Name).toValue('root'),
    );
    await context.before('initialize', () => new Promise(setImmediate)).initialize();
    expect(await context.injector.get(DurableRuns).result(Hello, id)).toBe('root');

    const child = new Context({ parent: context });
    child.injector.map(Name).toValue('child');
    expect(await child.call(Hello)).toBe('root');
  });

  it("keeps a caller's AsyncLocalStorage from every run, as a restart would, and gives it back to the caller", async () => {
    const storage = new AsyncLocalStorage();
    const Who = durable('who', command('Who', { execute: () => storage.getStore() ?? 'nobody' }));
    const context = await open([Who]);
    const ask = (name) =>
      new Promise((resolve) =>
        storage.run(name, () =>
          context.execute(Who).subscribe((seen) => resolve([seen, storage.getStore()])),
        ),
      );
    expect(await Promise.all(['admin', 'guest'].map(ask))).toEqual([
      ['nobody', 'admin'],
      ['nobody', 'guest'],
    ]);
  });

  it('lets destroy() end once a run that must finish first is stored', async () => {
    const engine = memoryEngine();
    const context = await open([Shop], {}, engine);
    context.commands
      .map(Place)
      .toCommand(Shop)
      .withConcurrency('concat', { debounce: 60_000 })
      .finishOnDestroy();
    context.signal(Place).dispatch('x');
    await context.destroy();
    expect(await (await open([Shop], {}, engine)).injector.get(DurableRuns).result(Shop, 'x')).toBe('x');
  });

  it("lets a step start another workflow, and goes on when a child context's caller is destroyed", async () => {
    const { act, hold, reaches } = script();
    class Forward {
      static label = 'Forward';
      static inject = [DurableRuns];
      constructor(readonly runs) {}
      async execute(payload) {
        await act('forward');
        return this.runs.start(Shop, payload);
      }
    }
    const Outer = durable('outer', Forward, { id: (payload) => payload });
    const context = await open([Shop, Outer]);
    const [child, release] = [new Context({ parent: context }), hold('forward')];
    const called = child.call(Outer, 'x').catch((error) => error.reason);
    await reaches('forward');
    await child.destroy();
    release();
    const runs = context.injector.get(DurableRuns);
    expect([await called, await runs.result(Shop, await runs.result(Outer, 'x'))]).toEqual([
      'cancelled',
      'x',
    ]);
  });

  it('is marked by toMermaid, with its steps', async () => {
    const context = await open([Shop]);
    context.commands.map(Place).toCommand(Shop);
    expect(toMermaid(context)).toMatch(/subgraph \w+\["Shop \(durable\)"\]\n.*\n.*\["Echo"\]/);
  });
});
