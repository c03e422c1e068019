import { expect, it } from '@jest/globals';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { loaded } from './support/game.js';

it('toTypes makes a misspelt id or option a compile error', () => {
  const spawner = loaded(`<base id="Visible"/><template id="Tank"/><template id='odd"*/\\'/>
    <random id="bus" useTemplate="Tank" suffixCount="2"/>
    <select id="enemy" useTemplate="Tank"><option id="heavy"/><option/></select>`);
  const good = ["'Tank'", `'odd"*/\\\\'`, "'bus'", "'bus2'", "'enemy', {}, { option: 'heavy' }"];
  const bad = [
    "'Tnak'",
    "'Visible'",
    "'bus3'",
    "'enemy', {}, { option: 'hevy' }",
    "'Tank', {}, { option: 'x' }",
  ];
  const lines = [
    "import type { EntitySpawner } from 'rxlegs/entities'; declare const spawner: EntitySpawner;",
    ...[...good, ...bad].map((args) => `spawner.spawn(${args});`),
  ];

  // Files that exist only here, but sit inside the package so that its name resolves to dist/.
  const here = (name) => fileURLToPath(new URL(name, import.meta.url)).replaceAll('\\', '/');
  const files = new Map([
    [here('ids.d.ts'), spawner.toTypes()],
    [here('game.ts'), lines.join('\n')],
  ]);
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2022.d.ts'], types: [] };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => files.get(name) ?? ts.sys.readFile(name);
  const program = ts.createProgram([...files.keys()], options, host);
  const refused = [...files.keys()].flatMap((name) => {
    const file = program.getSourceFile(name);
    const errors = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    return errors.map(({ start }) => file.text.split('\n')[file.getLineAndCharacterOfPosition(start).line]);
  });
  expect(refused).toEqual(lines.slice(1 + good.length));
});
