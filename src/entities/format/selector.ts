import { parse, SelectorType, type Selector as Token } from 'css-what';
import { quote, type Place, type Problems } from './problems.js';

/** `#owner #option~target`, of which only the target is required. */
export interface Selector {
  readonly place: Place;
  readonly owner: string | undefined;
  readonly option: string | undefined;
  /** `.Class` or `#componentId`. */
  readonly target: string;
}

const FORMS = /^(?:\.|#(?: #)?~[.#])$/;

export function readSelector(text: string, place: Place, problems: Problems): Selector | undefined {
  // Text pasted from a web page has no-break spaces.
  const tokens = tokensOf(text.replace(/(?<!\\)\u00a0/g, ' '));
  const form = tokens.map(symbolOf).join('');
  if (!FORMS.test(form)) {
    const forms = '.Class, #id~.Class, #id~#componentId or #select #option~…';
    const hint = form.endsWith('..') ? ' Name a class by the last part of its dotted name.' : '';
    const meant = /^#(?: #)?[ >]?[.#]$/.test(form)
      ? text.replace(/(?<![\s>])[\s>]*([.#][^.#]*)$/, '~$1')
      : undefined;
    problems.add(place, `${quote(text)} is not a selector. Write ${forms}.${hint}`, meant);
    return undefined;
  }
  const names = tokens.flatMap((token) => (token.type === SelectorType.Attribute ? token.value : []));
  const target = `${form.at(-1)}${names.pop()}`;
  return { place, owner: names[0], option: names[1], target };
}

function tokensOf(text: string): Token[] {
  // Nothing with brackets or a colon is valid here, and css-what recurses on them.
  if (/(?<!\\)[[(:]/.test(text)) return [];
  try {
    return parse(text)[0] ?? [];
  } catch {
    return [];
  }
}

function symbolOf(token: Token): string {
  if (token.type === SelectorType.Attribute) return token.name === 'id' ? '#' : '.';
  if (token.type === SelectorType.Sibling) return '~';
  if (token.type === SelectorType.Child) return '>';
  return token.type === SelectorType.Descendant ? ' ' : '?';
}
