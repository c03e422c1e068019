import { describe, expect, it } from '@jest/globals';

/** What `manage` does in any DOM. A scenario's log has the id of each row that was taken back. */
export function manageSuite(run) {
  const shows = (name, scenario, expected) =>
    it(name, async () => expect(await run(scenario)).toEqual(expected));

  describe('a managed element', () => {
    shows(
      'gives back renderers as they leave, at any depth, and nothing else',
      async ({ root, html, rows, now, soon }) => {
        const { factory, row, Row } = rows();
        root.append(row('early'));
        factory.manage(root);
        root.appendChild(html('<ul>')).append(row('deep'), Object.assign(new Row(), { id: 'foreign' }));
        const before = await soon();
        root.innerHTML = '';
        return [before, now(), await soon(), factory.pool.size];
      },
      ['', '', 'early deep', 2],
    );

    shows(
      'gives back one that came and went in a tick, or left a subtree just removed',
      async ({ root, html, rows, soon }) => {
        const { factory, row } = rows();
        factory.manage(root);
        const list = root.appendChild(html('<ul>'));
        const inner = list.appendChild(row('inner'));
        await soon();
        root.appendChild(row('brief')).remove();
        list.remove();
        inner.remove();
        return soon();
      },
      'brief inner',
    );

    shows(
      'keeps those that are in the document or a managed element again',
      async ({ root, document, html, rows, soon }) => {
        const { factory, row } = rows();
        const [a, b, c, detached] = [row('a'), row('b'), row('c'), html('<ul>')];
        for (const element of [root, detached]) factory.manage(element);
        root.append(a, b, c);
        await soon();
        root.append(a);
        document.body.append(b);
        detached.append(c);
        const moved = await soon();
        c.remove();
        return [moved, await soon()];
      },
      ['', 'c'],
    );

    shows(
      'does not take back one that was released, even if it is on loan again',
      async ({ root, rows, soon }) => {
        const { factory, row } = rows();
        factory.manage(root);
        const [a, b] = [row('a'), row('b')];
        root.append(a, b, row('c'));
        await soon();
        root.replaceChildren();
        factory.release(a);
        factory.release(b);
        return [row('again') === b, await soon(), factory.pool.size];
      },
      [true, 'a b c', 2],
    );

    shows(
      'is left alone after its remover is called',
      async ({ root, rows, soon }) => {
        const { factory, row } = rows();
        const stop = factory.manage(root);
        root.append(row('a'), row('b'));
        root.firstChild.remove();
        stop();
        root.firstChild.remove();
        return soon();
      },
      'a',
    );
  });
}
