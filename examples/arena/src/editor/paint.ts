import { create } from '../views/dom.js';

const TOKENS =
  /(?<comment>\/\/.*|\/\*.*?\*\/|<!--.*?-->)|(?<string>"[^"]*")|(?<tag><\/?[\w![]+|\]*\/?>)|(?<selector>[#.][a-z][\w-]*(?=[^{}]*\{))|(?<name>[\w-]+(?=[:=]))/gi;

/** The coloured lines that show through the transparent textarea. */
export function paint(text: string): HTMLElement[] {
  return text.split('\n').map((line) => {
    const row = create('div');
    let painted = 0;
    for (const { 0: token, index, groups = {} } of line.matchAll(TOKENS)) {
      const className = Object.keys(groups).find((name) => groups[name] !== undefined);
      row.append(line.slice(painted, index), Object.assign(create('span', token), { className }));
      painted = index + token.length;
    }
    row.append(line.slice(painted));
    return row;
  });
}
