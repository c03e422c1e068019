import { afterAll, afterEach, beforeAll, describe, expect, it } from '@jest/globals';
import { launchBrowser, openPage } from '../support/browser.js';

const code = `
export * from 'rxjs';
export * from 'rxlegs';
export * from 'rxlegs/inspect';
export * from 'rxlegs/views';
export { command, thrower } from './spec/inspect/support.js';
import { Context, sequence, Signal, step, transaction } from 'rxlegs';
import { command, thrower } from './spec/inspect/support.js';

export const context = new Context();
context.errors$.subscribe();

export function signal(label, Command) {
  const instance = new (class extends Signal { static label = label })();
  if (Command) context.commands.map(instance).toCommand(Command);
  return instance;
}

const isGift = () => false;
export const order = signal('Order', transaction(sequence(
  command('Reserve', undefined, () => {}),
  step(command('Wrap')).withGuards(isGift),
  command('Charge', thrower(new Error('Declined', { cause: 'No funds' }))),
)));
export const ping = signal('Ping', command('Pong'));
export const fail = signal('Fail', command('Throw', (payload) => { throw payload; }));
`;
const csp = "default-src 'none'; script-src 'self'; img-src 'self'; require-trusted-types-for 'script'";

let browser, opened;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());
afterEach(async () => {
  await opened.close();
  expect(opened.errors).toEqual([]);
});

async function open({ mount = true } = {}) {
  opened = await openPage(browser, { entry: { code }, csp, html: '<main></main>' });
  const { page } = opened;
  if (mount) await page.evaluate(() => void (window.remove = app.mountInspector(app.context)));
  const rows = page.getByRole('treeitem');
  return {
    page,
    rows,
    row: (name) => rows.filter({ has: page.getByText(name, { exact: true }) }),
    titles: () => rows.evaluateAll((all) => all.map((row) => `${row.ariaLevel} ${row.title}`)),
    details: page.getByRole('complementary', { name: 'Details' }),
    counted: (text) => page.getByText(text, { exact: true }).waitFor(),
  };
}

describe('the inspector, under a strict CSP', () => {
  it('nests runs by cause, and says which failed, what was undone and which guard said no', async () => {
    const { page, titles, counted } = await open();
    await page.evaluate(() => app.order.dispatch({ id: 7 }));
    await counted('11 events');
    expect(await titles()).toEqual([
      '1 Order: dispatched',
      '2 transaction: failed at Charge',
      '3 sequence: failed at Charge',
      '4 Reserve: succeeded, then undone',
      '4 Wrap: denied by guard isGift',
      '4 Charge: failed with Error: Declined',
    ]);
  });

  it.each(['light', 'dark'])('gives each outcome its own readable colour in %s', async (colorScheme) => {
    const { page, row } = await open();
    await page.emulateMedia({ colorScheme });
    await page.evaluate(() => (app.order.dispatch(), app.ping.dispatch()));
    const colours = new Set();
    for (const name of ['Reserve', 'Wrap', 'Charge', 'Pong']) {
      const { bar, contrast, isDark } = await row(name).evaluate((element) => {
        const canvas = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true });
        const luminance = (...layers) => {
          for (canvas.fillStyle of layers) canvas.fillRect(0, 0, 1, 1);
          const [r, g, b] = [...canvas.getImageData(0, 0, 1, 1).data].map(
            (v) => ((v / 255 + 0.055) / 1.055) ** 2.4,
          );
          return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
        };
        const backs = [element.closest('section'), element].map(
          (each) => getComputedStyle(each).backgroundColor,
        );
        const back = luminance(...backs);
        const text = luminance(getComputedStyle(element.querySelector('.rx-verdict')).color);
        const bar = getComputedStyle(element.querySelector('.rx-bar')).background;
        return { bar, contrast: Math.max(back / text, text / back), isDark: back < text };
      });
      expect(contrast).toBeGreaterThan(4.5);
      expect(isDark).toBe(colorScheme === 'dark');
      colours.add(bar);
    }
    expect(colours.size).toBe(4);
  });

  it('places bars by when their runs began and ended', async () => {
    const { page, row, counted } = await open();
    await page.evaluate(() => {
      let now = 0;
      performance.now = () => now;
      const taking = (name, time) => app.command(name, () => (now += time));
      app.signal('Go', app.sequence(taking('Short', 100), taking('Long', 300))).dispatch();
    });
    await counted('7 events');
    const [whole, short, long] = await Promise.all(
      ['sequence', 'Short', 'Long'].map((name) => row(name).locator('.rx-bar').boundingBox()),
    );
    expect(short.width / whole.width).toBeCloseTo(0.25);
    expect(long.width / whole.width).toBeCloseTo(0.75);
    expect(long.x).toBeCloseTo(short.x + short.width, 0);
    expect(await row('Long').textContent()).toContain('300 ms');
  });

  it('shows the payload and the error on click, and by keyboard', async () => {
    const { page, row, details } = await open();
    await page.evaluate(() => app.order.dispatch({ id: 7 }));
    await row('Charge').click();
    expect((await details.locator('pre').allTextContents()).slice(0, 2)).toEqual([
      '{ id: 7 }',
      'Error: Declined { cause: "No funds" }',
    ]);
    await page.keyboard.press('ArrowUp');
    expect(await details.textContent()).toContain('denied by guard isGift');
    await page.keyboard.press('Escape');
    expect(await details.isVisible()).toBe(false);
  });

  it('keeps a running row and its details up to date', async () => {
    const { page, row, details } = await open();
    await page.evaluate(() => {
      window.gate = new app.Subject();
      app
        .signal(
          'Go',
          app.command('Wait', () => window.gate),
        )
        .dispatch();
    });
    await row('Wait').click();
    await details.getByText('running').waitFor();
    await page.evaluate(() => window.gate.error('Late'));
    await details.getByText('failed with "Late"').waitFor();
    expect(await row('Wait').getAttribute('data-state')).toBe('failed');
  });

  it('filters by name or outcome, keeps the causes, and hides the typing from the app', async () => {
    const { page, titles, counted } = await open();
    await page.evaluate(() => {
      window.keys = 0;
      addEventListener('keydown', () => window.keys++);
      app.order.dispatch();
      app.ping.dispatch();
    });
    await counted('14 events');
    const filter = page.getByRole('searchbox');
    await filter.pressSequentially('PING');
    expect(await titles()).toEqual(['1 Ping: dispatched', '2 Pong: succeeded']);
    await filter.fill('denied');
    expect((await titles()).map((title) => title.split(/\W+/)[1])).toEqual([
      'Order',
      'transaction',
      'sequence',
      'Wrap',
    ]);
    await filter.fill('(');
    await counted('Nothing matches the filter.');
    expect(await page.evaluate(() => window.keys)).toBe(0);
  });

  it('holds still while paused, loses nothing, and can be cleared', async () => {
    const { page, rows, counted } = await open();
    await page.getByRole('button', { name: 'Pause' }).click();
    await page.evaluate(() => app.ping.dispatch());
    await counted('3 events');
    expect(await rows.count()).toBe(0);
    await page.getByRole('button', { name: 'Resume' }).click();
    expect(await rows.count()).toBe(2);
    await page.getByRole('button', { name: 'Clear' }).click();
    expect(await rows.count()).toBe(0);
  });

  it('writes names, payloads and errors as text', async () => {
    const { page, row, details } = await open();
    const markup = '<img src=/missing><b>bold</b>';
    await page.evaluate(
      (text) => app.signal('Go', app.command(text, app.thrower(new Error(text)))).dispatch(text),
      markup,
    );
    await row(markup).click();
    expect((await details.locator('pre').allTextContents()).slice(0, 2)).toEqual([
      `"${markup}"`,
      `Error: ${markup}`,
    ]);
    expect(await page.locator('img, b').count()).toBe(0);
  });

  it.each([
    ['circular', '(() => { const a = { n: 1 }; a.self = a; return a; })()', '{ n: 1, self: [circular] }'],
    ['BigInt', '[5n, 1n << 9999999n]', '[5n, [a BigInt of over 300 digits]]'],
    [
      'getter',
      '({ get bad() { throw 1; }, get message() { throw 1; } })',
      '{ bad: [getter], message: [getter] }',
    ],
    [
      'revoked',
      '(() => { const p = Proxy.revocable({}, {}); p.revoke(); return { p: p.proxy }; })()',
      '{ p: [unreadable] }',
    ],
    ['huge array', 'new Array(1e9)', '… 999999950 more'],
    ['huge bytes', 'new Uint8Array(1e8)', '… 99999950 more'],
    ['huge string', '"x".repeat(1e8)', 'x…"'],
    [
      'huge object',
      'Object.fromEntries(Array.from({ length: 2e5 }, (_, i) => ["k" + i, i]))',
      '… 199950 more',
    ],
    ['deep', 'Array(1e5).fill().reduce((inner) => ({ inner }), 0)', '[Object]'],
    ['branching', 'Array(9).fill().reduce((inner) => Array(50).fill(inner), 0)', 'more'],
  ])('shows a %s payload or error in bounded text', async (_, source, expected) => {
    const { page, row, details } = await open();
    await page.evaluate(`app.fail.dispatch(${source})`);
    await row('Throw').click();
    const [payload, error] = await details.locator('pre').allTextContents();
    expect(payload).toContain(expected);
    expect(payload.length).toBeLessThan(20_000);
    expect(error).toBe(payload);
  });

  it('keeps the last 5,000 events, elements for the rows in view only, and redraws once for a burst', async () => {
    const { page, rows, details, counted } = await open();
    await counted('0 events');
    const changesDuringBurst = await page.evaluate(() => {
      const observer = new MutationObserver(() => {});
      const all = { subtree: true, childList: true, attributes: true };
      observer.observe(document.querySelector('rxlegs-inspector').shadowRoot, all);
      const first = {};
      window.first = new WeakRef(first);
      app.ping.dispatch(first);
      for (let n = 2; n <= 30_000; n++) app.ping.dispatch(n);
      return observer.takeRecords().length;
    });
    expect(changesDuringBurst).toBe(0);
    await counted('last 5,000 of 90,000 events');
    expect(await rows.count()).toBeLessThan(30);
    await rows.last().click();
    expect(await details.locator('pre').textContent()).toBe('30000');
    await page.keyboard.press('Home');
    expect(await details.locator('pre').textContent()).toBe('28334');
    await page.requestGC();
    expect(await page.evaluate(() => window.first.deref() === undefined)).toBe(true);
  });

  it('takes clicks and typing while 10,000 runs a second go by', async () => {
    const { page, rows, details } = await open();
    await page.evaluate(() => {
      setInterval(() => {
        for (let n = 0; n < 200; n++) app.ping.dispatch(n);
        app.fail.dispatch('Rare');
      }, 20);
    });
    await page.getByText('last 5,000 of').waitFor();
    await page.getByRole('searchbox').pressSequentially('rare');
    await page.getByRole('button', { name: 'Pause' }).click();
    await rows.filter({ hasText: 'failed' }).last().click();
    expect(await details.textContent()).toContain('failed with "Rare"');
  });

  it('docks to the window, folds, and goes without a trace when removed', async () => {
    const { page } = await open();
    const panel = page.locator('rxlegs-inspector');
    const box = await panel.boundingBox();
    expect(box.y + box.height).toBeCloseTo(page.viewportSize().height, 0);
    await page.getByRole('button', { name: 'Hide' }).click();
    expect((await panel.boundingBox()).height).toBe(42);
    await page.evaluate(() => {
      window.remove();
      window.remove();
      const payload = {};
      window.payload = new WeakRef(payload);
      app.ping.dispatch(payload);
    });
    expect(await panel.count()).toBe(0);
    await page.requestGC();
    expect(await page.evaluate(() => window.payload.deref() === undefined)).toBe(true);
  });

  it.each([
    ['a long page', '', 'main { height: 2000px }'],
    ['a page that just fits the window', '', 'main { height: 90vh }'],
    ['content that overflows a full-height body', 'html, body { height: 100% }', 'main { height: 2000px }'],
    ['a body that is a row', 'body { display: flex }', 'main { height: 2000px; flex: 1 }'],
    ['a shell that does not scroll', 'body { margin: 0; overflow: hidden }', 'main { height: 100vh }'],
  ])('docked, leaves the foot of %s within reach, and moves nothing', async (_name, ...rules) => {
    const { page } = await open({ mount: false });
    const extent = () => page.evaluate(() => document.documentElement.scrollHeight);
    await page.evaluate((css) => {
      document.adoptedStyleSheets = [new CSSStyleSheet()];
      document.adoptedStyleSheets[0].replaceSync(css);
    }, rules.join(' '));
    const before = [await page.locator('main').boundingBox(), await extent()];
    await page.evaluate(() => void (window.remove = app.mountInspector(app.context)));
    expect(await page.locator('main').boundingBox()).toEqual(before[0]);

    const footIsClear = async () => {
      const gap = () => {
        const box = (name) => document.querySelector(name).getBoundingClientRect();
        return box('rxlegs-inspector').top - box('main').bottom;
      };
      await page.mouse.move(100, 100);
      for (let turns = 0; turns < 200 && (await page.evaluate(gap)) < -1; turns++)
        await page.mouse.wheel(0, 500);
      expect(await page.evaluate(gap)).toBeGreaterThanOrEqual(-1);
    };
    await footIsClear();
    await page.evaluate(() => (document.querySelector('main').style.paddingBottom = '700px'));
    await page.evaluate(() => scrollTo(0, 0));
    await footIsClear();

    await page.evaluate(() => {
      document.querySelector('main').style.paddingBottom = '';
      window.remove();
    });
    expect(await extent()).toBe(before[1]);
  });

  it('fills an element, also one in another document, and outlives its context', async () => {
    const { page } = await open({ mount: false });
    await page.evaluate(() => {
      const frame = document.body.appendChild(document.createElement('iframe'));
      document.querySelector('main').style.height = '300px';
      app.mountInspector(app.context, document.querySelector('main'));
      app.mountInspector(app.context, frame.contentDocument.body);
      app.ping.dispatch();
      return app.context.destroy();
    });
    await page.frameLocator('iframe').getByText('Pong').waitFor();
    await page.getByText('Pong').waitFor();
    expect(await page.locator('rxlegs-inspector').boundingBox()).toEqual(
      await page.locator('main').boundingBox(),
    );
  });

  it("gets none of the app's mediators", async () => {
    const { page } = await open();
    const mediated = await page.evaluate(() => {
      const { injector } = app.context.install(app.MediatorMapExtension);
      const seen = [];
      class Note {
        initialize = (view) => seen.push(view.localName);
      }
      injector.get(app.MediatorMap).mapSelector('main, button, input').toMediator(Note);
      injector.get(app.ViewManager).addContainer(document.body);
      return seen;
    });
    expect(mediated).toEqual(['main']);
  });

  it('refuses what is not an element', async () => {
    const { page } = await open({ mount: false });
    await expect(
      page.evaluate(() => app.mountInspector(app.context, document.querySelector('#typo'))),
    ).rejects.toThrow('mountInspector() expects an element, but got null.');
  });
});
