import { describe, expect, it } from '@jest/globals';

/** What a `ViewManager` does in any DOM. */
export function domSuite(run) {
  const shows = (name, scenario, expected) =>
    it(name, async () => expect(await run(scenario)).toEqual(expected));

  describe('arriving and leaving', () => {
    shows(
      'a container and its views are mediated, and unmediated, before the call returns',
      ({ root, views, start, now }) => {
        root.id = 'root';
        const added = start('<p id=a><b id=b></b></p>text<p id=c>');
        views.addContainer(root);
        views.removeContainer(root);
        views.removeContainer(root);
        return [added, now()];
      },
      ['+root +a +b +c', '-root -a -b -c'],
    );

    shows(
      'a whole subtree takes effect after the change and before any timer',
      async ({ root, html, start, now, soon }) => {
        start();
        root.append('text', html('<div><p id=a><b id=b></b></p><p id=c></div>'));
        return [now(), await soon()];
      },
      ['', '+a +b +c'],
    );

    shows(
      "a form's field names hide nothing of the DOM",
      async ({ root, html, start, soon }) => {
        const names =
          'localName parentNode nodeType matches firstElementChild nextElementSibling shadowRoot getAttribute ownerDocument';
        const fields = names
          .split(' ')
          .map((name) => `<input name=${name}>`)
          .join('');
        const page = (n) =>
          `<div><form id=form${n}>${fields}<b id=in${n}></b></form><p id=after${n}></p></div>`;
        const seen = [start(page(1))];
        root.append(html(page(2)));
        seen.push(await soon());
        root.innerHTML = '';
        return [...seen, await soon()];
      },
      ['+form1 +in1 +after1', '+form2 +in2 +after2', '-form1 -in1 -after1 -form2 -in2 -after2'],
    );

    shows(
      'every kind of removal is noticed',
      async ({ $, root, document, start, soon }) => {
        start(
          '<p id=a></p><p id=b></p><p id=c></p><div><p id=d></div><div><p id=e></div><div><p id=f><b id=g></div>',
        );
        const seen = [];
        for (const remove of [
          () => $('a').remove(),
          () => ($('b').outerHTML = '<hr>'),
          () => document.body.append($('c')),
          () => ($('d').parentNode.textContent = ''),
          () => $('e').parentNode.replaceChildren(),
          () => (root.innerHTML = ''),
        ]) {
          remove();
          seen.push(await soon());
        }
        return seen;
      },
      ['-a', '-b', '-c', '-d', '-e', '-f -g'],
    );

    shows(
      'a view added and removed in the same tick gets nothing',
      ({ root, html, start, soon }) => {
        start();
        root.appendChild(html('<p id=a><b id=b>')).remove();
        return soon();
      },
      '',
    );

    shows(
      'a view taken out of a subtree that was just removed is unmediated',
      ({ $, start, soon }) => {
        start('<div id=a><p id=b></div>');
        const [a, b] = [$('a'), $('b')];
        a.remove();
        b.remove();
        return soon();
      },
      '-a -b',
    );

    shows(
      'a subtree that changes while briefly out is brought up to date',
      ({ $, root, start, soon }) => {
        start('<div id=a><p id=b></div>');
        const a = $('a');
        a.remove();
        a.innerHTML = '<p id=c>';
        root.append(a);
        return soon();
      },
      '-b +c',
    );

    shows(
      'a view that an earlier mediator removes gets nothing',
      async ({ root, html, start, soon }) => {
        start();
        const a = root.appendChild(html('<div id=a><p id=b></div>'));
        a.onMediated = () => (a.innerHTML = '<p id=c>');
        return soon();
      },
      '+a +c',
    );

    shows(
      'a later mapping or attribute does not reach a view, even when it is reordered',
      ({ $, root, log, mediators, start, soon }) => {
        start('<p id=a></p><hr>');
        mediators.mapSelector('p').toMediator(
          class {
            initialize = () => log.push('late');
          },
        );
        root.lastChild.id = 'b';
        root.append($('a'), $('b'));
        return soon();
      },
      '',
    );

    shows(
      'a removed container is no longer followed',
      ({ root, views, html, start, soon }) => {
        start();
        root.append(html('<p id=a>'));
        views.removeContainer(root);
        root.append(html('<p id=b>'));
        return soon();
      },
      '',
    );

    shows(
      'destroying the context removes every mediator and stops watching',
      async ({ root, context, html, start, soon }) => {
        start('<p id=a>');
        await context.destroy();
        root.append(html('<p id=b>'));
        return soon();
      },
      '-a',
    );

    shows(
      'a selector that is not valid is reported once',
      ({ mediators, start }) => {
        mediators.mapSelector('p[').toMediator(class {});
        return start('<p id=a><p id=b>').replace(/!.*?selector\.?/g, '!');
      },
      '! +a +b',
    );
  });

  describe('moves', () => {
    shows(
      'moving a view or its ancestor builds it again, guards and hooks included',
      async ({ $, log, mapping, start, soon }) => {
        start('<div id=a><p id=b></div><div id=c></div>');
        mapping.withGuards(({ id }) => log.push(`guard:${id}`)).withHooks(({ id }) => log.push(`hook:${id}`));
        $('c').append($('a'));
        return soon();
      },
      '-a -b guard:a hook:a +a guard:b hook:b +b',
    );

    shows(
      'reordering siblings changes nothing',
      ({ $, root, start, soon }) => {
        start('<p id=a><b id=b></b></p><p id=c>');
        root.append($('a'));
        root.replaceChildren($('a'), $('c'));
        return soon();
      },
      '',
    );
  });

  describe('shadow roots and custom elements', () => {
    shows(
      'open shadow roots are followed at any depth, and closed ones are not',
      async ({ root, html, start, soon }) => {
        start();
        const [open, closed] = ['open', 'closed'].map((mode) =>
          root.appendChild(html('<div>')).attachShadow({ mode }),
        );
        closed.innerHTML = '<p id=hidden>';
        const deep = open.appendChild(html('<div id=a>')).attachShadow({ mode: 'open' });
        const seen = [await soon()];
        for (const change of [
          () => deep.append(html('<p id=b>')),
          () => root.append(deep.firstChild),
          () => root.replaceChildren(),
          () => deep.append(html('<p id=c>')),
        ]) {
          change();
          seen.push(await soon());
        }
        return seen;
      },
      ['+a', '+b', '-b +b', '-a -b', ''],
    );

    shows(
      'a closed shadow root can be a container',
      ({ root, views, html, now }) => {
        const closed = root.appendChild(html('<div>')).attachShadow({ mode: 'closed' });
        closed.innerHTML = '<p id=a>';
        views.addContainer(root);
        views.addContainer(closed);
        views.removeContainer(closed);
        return now();
      },
      '+a -a',
    );

    shows(
      'a custom element waits for its upgrade, but its children do not',
      async ({ $, window, log, mediators, start, soon }) => {
        class Late extends window.HTMLElement {
          constructor() {
            super();
            this.attachShadow({ mode: 'open' }).innerHTML = '<p id=inside>';
          }
        }
        mediators.map(Late).toMediator(
          class {
            initialize = () => log.push('by class');
          },
        );
        const before = start('<x-late id=a><p id=b></p></x-late><x-late id=gone></x-late>');
        $('gone').remove();
        await soon();
        window.customElements.define('x-late', Late);
        return [before, await soon()];
      },
      ['+b', '+a by class +inside'],
    );

    shows(
      'a customized built-in waits too, and names that can never be defined do not',
      async ({ window, start, soon }) => {
        const before = start(
          '<button is=x-button id=a></button><font-face id=b></font-face><p is="vue:x-y" id=c></p><p is=font-face id=d>',
        );
        window.customElements.define('x-button', class extends window.HTMLButtonElement {}, {
          extends: 'button',
        });
        return [before, await soon()];
      },
      ['+b +c +d', '+a'],
    );

    shows(
      'initialize waits for updateComplete, and is never called if the view leaves first',
      async ({ root, html, start, soon }) => {
        start();
        let rendered;
        const updateComplete = new Promise((resolve) => (rendered = resolve));
        const [, b, c] = ['a', 'b', 'c'].map((id) =>
          root.appendChild(Object.assign(html(`<p id=${id}>`), { updateComplete })),
        );
        c.updateComplete = updateComplete.then(() => Promise.reject(new Error('render')));
        const seen = [await soon()];
        b.remove();
        seen.push(await soon());
        rendered();
        return [...seen, await soon()];
      },
      ['', '', '+a !render'],
    );

    shows(
      "an iframe's own window is used",
      async ({ root, html, views, soon }) => {
        const inner = root.appendChild(html('<iframe>')).contentWindow;
        views.addContainer(inner.document.body);
        inner.document.body.innerHTML = '<p id=a></p><x-framed id=b>';
        const before = await soon();
        inner.customElements.define('x-framed', class extends inner.HTMLElement {});
        return [before, await soon()];
      },
      ['+a', '+b'],
    );
  });

  describe('settings', () => {
    shows(
      'autoCreate(false) leaves building to mediate',
      async ({ $, mapping, mediators, start, soon }) => {
        mapping.autoCreate(false);
        const before = start('<p id=a>');
        mediators.mediate($('a'));
        $('a').remove();
        return [before, await soon()];
      },
      ['', '+a -a'],
    );

    shows(
      'autoRemove(false) leaves destroying to unmediate',
      async ({ root, mapping, mediators, start, now, soon }) => {
        mapping.autoRemove(false);
        start('<p id=a>');
        const a = root.removeChild(root.firstChild);
        const away = await soon();
        root.append(a);
        const back = await soon();
        mediators.unmediate(a);
        return [away, back, now()];
      },
      ['', '', '-a'],
    );

    shows(
      'exclude leaves views out, but not their children',
      ({ window, views, start }) => {
        views.exclude({ matches: ({ id }) => id === 'a' });
        views.exclude('.plain');
        views.exclude(window.HTMLHRElement);
        return start('<div id=a><p id=b></div><p id=c class=plain></p><hr id=d>');
      },
      '+b',
    );

    shows(
      'ContextView is the first container, also for its own mediator',
      ({ root, context, mediators, views, html, ContextView }) => {
        const [second, seen] = [html('<p>'), []];
        mediators.mapSelector('*').toMediator(
          class {
            static inject = [ContextView];
            constructor(view) {
              seen.push(view.localName);
            }
          },
        );
        views.addContainer(root);
        views.addContainer(second);
        views.removeContainer(root);
        seen.push(context.injector.get(ContextView).localName);
        views.removeContainer(second);
        return [...seen, context.injector.satisfies(ContextView)];
      },
      ['main', 'main', 'p', false],
    );

    shows(
      "a template's content is refused as a container",
      ({ html, views }) => {
        try {
          views.addContainer(html('<template><p>').content.firstChild);
        } catch (error) {
          return error.message;
        }
      },
      expect.stringContaining('a document with no window'),
    );
  });

  describe('nested containers', () => {
    shows(
      'a view belongs to the nearest alone, and passes back when that one goes',
      async ({ $, root, context, app, html, start, now, soon }) => {
        start('<div id=a><p id=b></div>');
        const child = app('child:', context);
        child.views.addContainer($('a'));
        const seen = [now()];
        $('a').append(html('<p id=c>'));
        root.append($('b'));
        seen.push((await soon()).split(' ').sort().join(' '));
        await child.context.destroy();
        return [...seen, now()];
      },
      ['-a -b +child:a +child:b', '+b +child:c -child:b', '-child:a -child:c +a +c'],
    );

    shows(
      'a container that was added first keeps its views from an outer one',
      ({ $, root, context, views, app, now }) => {
        root.innerHTML = '<div id=a><p id=b></div><p id=c>';
        views.addContainer($('a'));
        app('child:', context).views.addContainer(root);
        return now();
      },
      '+a +b +child:c',
    );

    shows(
      'nesting containers of one context rebuilds nothing',
      ({ $, views, start, soon }) => {
        start('<div id=a><p id=b></div>');
        views.addContainer($('a'));
        views.removeContainer($('a'));
        return soon();
      },
      '',
    );

    shows(
      'of two contexts with one container, the later has it',
      ({ root, context, app, start, now }) => {
        start('<p id=a>');
        const { views } = app('child:', context);
        views.addContainer(root);
        views.removeContainer(root);
        return now();
      },
      '-a +child:a -child:a +a',
    );

    shows(
      "a context that is being destroyed does not take over its child's views",
      async ({ $, context, app, start, now }) => {
        start('<p id=a>');
        app('child:', context).views.addContainer($('a'));
        now();
        await context.destroy();
        return now();
      },
      '-child:a',
    );

    shows(
      'a mediator can give part of its view to a child context',
      async ({ root, context, app, html, start, soon }) => {
        start();
        const a = root.appendChild(html('<div id=a><p id=b></div>'));
        a.onMediated = (mediator) => {
          const child = app('child:', context);
          child.views.addContainer(a.firstChild);
          mediator.destroyed$.subscribe(() => child.context.destroy());
        };
        const mounted = await soon();
        a.remove();
        return [mounted, await soon()];
      },
      ['+a +child:b', '-a -child:b'],
    );

    shows(
      'a mediator that gives its own view to a child context ends, and is not built over and over',
      ({ root, context, app, html, views, now }) => {
        const a = root.appendChild(html('<div id=a>'));
        a.onMediated = (mediator) => {
          const child = app('child:', context);
          child.mapping.autoCreate(false);
          mediator.destroyed$.subscribe(() => child.context.destroy());
          child.views.addContainer(a);
        };
        views.addContainer(root);
        return now();
      },
      '+a -a',
    );

    shows(
      'unrelated contexts share nothing',
      ({ root, app, start, now }) => {
        start('<p id=a>');
        app('other:').views.addContainer(root);
        return now();
      },
      '+other:a',
    );
  });

  shows(
    'after any seeded run of changes, each view has one mediator, from its nearest container',
    async ({ root, context, views, app, html, log }) => {
      let seed = 7;
      const pick = (list) => list[(seed = (seed * 48271) % 2147483647) % list.length];
      const nodes = Array.from({ length: 12 }, (_, id) => html(`<div id=n${id}>`));
      const parents = [
        root,
        root,
        ...nodes,
        ...nodes.slice(0, 4).map((node) => node.attachShadow({ mode: 'open' })),
      ];
      const child = app('child:', context);
      const inner = new Set();
      const lineage = (node) => (node ? [node, ...lineage(node.parentNode ?? node.host)] : []);
      const move = (node, parent) => lineage(parent).includes(node) || parent.prepend(node);
      const moveAny = () => move(pick(nodes), pick(parents));
      const toggle = (node) =>
        inner.delete(node)
          ? child.views.removeContainer(node)
          : (inner.add(node), child.views.addContainer(node));
      const changes = [
        moveAny,
        moveAny,
        moveAny,
        moveAny,
        () => pick(nodes).remove(),
        () => toggle(pick(nodes.slice(3, 6))),
      ];
      // Some mediators change the page themselves.
      let budget;
      for (const node of nodes.slice(-4)) node.onMediated = () => budget-- > 0 && pick(changes)();
      views.addContainer(root);

      const live = new Set();
      let total = 0;
      for (let round = 0; round < 1500; round++) {
        budget = 2;
        for (let count = pick([1, 2, 5]); count > 0; count--) pick(changes)();
        for (let turn = 0; turn < 8; turn++) await null;
        for (const entry of log.splice(0)) {
          const name = entry.slice(1);
          if (entry[0] === '+' ? live.has(name) || !live.add(name) : !live.delete(name))
            return `round ${round}: ${entry}`;
          total++;
        }
        const expected = nodes.flatMap((node) => {
          const nearest = lineage(node).find((each) => each === root || inner.has(each));
          return nearest ? [nearest === root ? node.id : `child:${node.id}`] : [];
        });
        if (`${expected.sort()}` !== `${[...live].sort()}`)
          return `round ${round}: ${[...live]} is not ${expected}`;
      }
      return total > 3000 ? 'consistent' : `only ${total} events`;
    },
    'consistent',
  );
}
