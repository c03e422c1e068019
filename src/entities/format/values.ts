import { quote } from './problems.js';

/** Turns the text of a value into what a field holds, or throws. */
export type Converter = (text: string) => unknown;

// No two parts can match the same digit, which would make a long near miss take quadratic time.
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$|^0x[\da-f]+$/i;

/** The converter for a field with this default, if its type has one. */
export function converterFor(initial: unknown): Converter | undefined {
  if (!Array.isArray(initial)) return scalarConverterFor(initial);
  const convert = scalarConverterFor(initial[0] ?? '');
  return convert && ((text) => itemsOf(text).map(convert));
}

/** A value that is one quoted string loses its quotes. Only a quote or a backslash is escaped in it. */
export function unquote(text: string): string {
  const [mark] = text;
  if (mark !== '"' && mark !== "'") return text;
  for (let at = 1; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === mark) {
      return at === text.length - 1 ? text.slice(1, -1).replace(/\\(["'\\])/g, '$1') : text;
    }
  }
  return text;
}

function scalarConverterFor(initial: unknown): Converter | undefined {
  if (typeof initial === 'number') return toNumber;
  if (typeof initial === 'boolean') return toBoolean;
  return typeof initial === 'string' ? toString : undefined;
}

function toNumber(text: string): number {
  if (/^#[\da-f]{6}$/i.test(text)) return parseInt(text.slice(1), 16);
  if (/^#[\da-f]{3}$/i.test(text)) return parseInt(text.slice(1).replace(/./g, '$&$&'), 16);
  if (/^-?Infinity$/.test(text) || (NUMBER.test(text) && Number.isFinite(Number(text)))) return Number(text);
  throw new TypeError(`${quote(text)} is not a number`);
}

function toBoolean(text: string): boolean {
  if (/^(?:true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  throw new TypeError(`${quote(text)} is neither true nor false`);
}

function toString(text: string): string {
  if (text === '') throw new TypeError('the value is missing, and an empty string is written ""');
  return unquote(text);
}

/** Splits at spaces and commas that are outside quotes and parentheses. */
function itemsOf(text: string): string[] {
  const items: string[] = [];
  let [start, depth, mark] = [0, 0, ''];
  for (const { 0: found, index } of text.matchAll(/\\[^]|["'(),]|\s+/g)) {
    if (mark) mark = found === mark ? '' : mark;
    else if (found === '"' || found === "'") mark = found;
    else if (found === '(') depth++;
    else if (found === ')') depth = Math.max(0, depth - 1);
    else if (depth === 0 && found[0] !== '\\') {
      items.push(text.slice(start, index));
      start = index + found.length;
    }
  }
  items.push(text.slice(start));
  return items.filter((item) => item !== '');
}
