import { quote } from './problems.js';

/** Turns the text of a value into what a field holds, or throws. */
export type Converter = (text: string) => unknown;

// No two parts can match the same digit, which would make a long near miss take quadratic time.
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$|^0x[\da-f]+$/i;

/** The converter for a field with this default, if its type has one. */
export function converterFor(initial: unknown): Converter | undefined {
  const isList = Array.isArray(initial);
  const item: unknown = isList ? (initial[0] ?? '') : initial;
  const convert = scalarConverterFor(item);
  if (!convert) return undefined;
  const whole: Converter = isList ? (text) => listOf(text).map(convert) : convert;
  // A `//` that the scanner left in, as in `10//old;`, might be part of a string, but not of anything else.
  return typeof item === 'string' ? whole : (text) => whole(text.replace(/\/\/.*/g, ' ').trim());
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

/** The items of a list, which may be in square brackets as in JSON. */
function listOf(text: string): string[] {
  const items = itemsOf(text);
  const inner = text.startsWith('[') && text.endsWith(']') ? itemsOf(text.slice(1, -1)) : undefined;
  const isStray = (item: string) => item.startsWith('[') || (item.endsWith(']') && !item.includes('['));
  if (inner && !inner.some(isStray)) return inner;
  // `[a] [b]` is two strings, but `[[a], [b]]` and `["a", "b"` are lists gone wrong.
  if (
    (inner && /^\[\s*\[/.test(text) && items.length > 1) ||
    items.some((item) => isStray(item) && /^\[+["']|["']\]$/.test(item))
  ) {
    throw new TypeError(
      `${quote(text)} is not one flat list, such as [a, b]. Put an item's own brackets in quotes`,
    );
  }
  return items;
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
