import type { Callable } from '../run/index.js';
import { nameOf } from '../injector/index.js';

/** Shortens text to at most `length` characters, never through the middle of a surrogate pair. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Text that can neither break a line nor give a terminal orders. */
export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

/** The name of a guard or hook. One written inline has none, so its source says which it is. */
export function callableName({ given, method, type, name }: Callable): string {
  const isFunction = typeof given === 'function';
  if (type || name !== (isFunction ? 'anonymous' : 'Object')) return name;
  const source: unknown = isFunction ? given : Reflect.get(given, method);
  return clip(oneLine(String(source)), 60);
}

export function formatDuration(ms: number): string {
  if (ms >= 999.5) return `${(ms / 1000).toFixed(2)} s`;
  return `${ms.toFixed(ms < 9.95 ? 1 : 0)} ms`;
}

/** The parts of an error, whichever realm it is from, cut to a bounded size. `undefined` for anything else. */
export function readError(value: unknown): { name: string; message: string; stack?: string } | undefined {
  try {
    const { name, message, stack } = Object(value) as Record<string, unknown>;
    if (typeof message !== 'string') return undefined;
    return {
      name: clip(typeof name === 'string' ? name : nameOf(value), 100),
      message: clip(message, 2000),
      ...(typeof stack === 'string' && { stack: clip(stack, 5000) }),
    };
  } catch {
    return undefined;
  }
}

export function errorText(value: unknown): string | undefined {
  const error = readError(value);
  return error && (error.message ? `${error.name}: ${error.message}` : error.name);
}
