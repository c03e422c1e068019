import type { RetryOptions, SharedOptions } from '../options.js';

/** The default of `maxBodyBytes`. */
export const MAX_BODY_BYTES = 67_108_864;

/** The options in force for one call, with every default filled in. */
export type Settings = Required<Omit<SharedOptions, 'headers' | 'retry' | 'stringifyJson'>> &
  Pick<SharedOptions, 'stringifyJson'> & { retry: Required<RetryOptions> };

const DEFAULTS: Settings = {
  timeout: 30_000,
  idleTimeout: Infinity,
  maxBodyBytes: MAX_BODY_BYTES,
  retry: {
    count: 2,
    delay: 300,
    methods: ['GET', 'HEAD', 'PUT', 'DELETE'],
    statuses: [408, 429, 500, 502, 503, 504],
  },
  processors: [],
  interceptors: [],
  parseJson: JSON.parse,
  meta: {},
  init: {},
};

/** Lays each set of options over those before it, and throws on one that makes no sense. */
export function settle(layers: readonly SharedOptions[]): Settings {
  return layers.reduce(overlay, DEFAULTS);
}

function overlay(under: Settings, over: SharedOptions): Settings {
  const init = { ...under.init, ...over.init };
  for (const key of ['method', 'headers', 'body']) {
    if (key in init) throw new Error(`init.${key} would be ignored. Give it to the call instead`);
  }
  return {
    timeout: limit('timeout', over.timeout ?? under.timeout),
    idleTimeout: limit('idleTimeout', over.idleTimeout ?? under.idleTimeout),
    maxBodyBytes: limit('maxBodyBytes', over.maxBodyBytes ?? under.maxBodyBytes),
    retry: over.retry === undefined || over.retry === null ? under.retry : retryPolicy(over.retry),
    processors: functions('processors', under.processors, over.processors),
    interceptors: functions('interceptors', under.interceptors, over.interceptors),
    parseJson: over.parseJson ?? under.parseJson,
    stringifyJson: over.stringifyJson ?? under.stringifyJson,
    meta: { ...under.meta, ...over.meta },
    init,
  };
}

function retryPolicy(retry: number | RetryOptions): Settings['retry'] {
  const {
    count = DEFAULTS.retry.count,
    delay = DEFAULTS.retry.delay,
    methods = DEFAULTS.retry.methods,
    statuses = DEFAULTS.retry.statuses,
  }: RetryOptions = typeof retry === 'object' ? retry : { count: retry };
  if (count !== Infinity && !(Number.isInteger(count) && count >= 0)) {
    throw new Error(`the retry count must be a whole number from 0, not ${count}`);
  }
  if (typeof delay !== 'function' && !(delay >= 0)) {
    throw new Error(`the retry delay must be a function or a number from 0, not ${delay}`);
  }
  return { count, delay, statuses, methods: methods.map((method) => method.toUpperCase()) };
}

function limit(name: string, value: number): number {
  if (typeof value === 'number' && value > 0) return value;
  const given = typeof value === 'string' ? JSON.stringify(value) : value;
  throw new Error(`${name} must be a number above 0, or Infinity for no limit, not ${given}`);
}

function functions<T>(name: string, first: readonly T[], second?: readonly T[]): readonly T[] {
  if (second === undefined) return first;
  const all = [...first, ...second];
  if (all.some((item) => typeof item !== 'function')) throw new Error(`${name} must all be functions`);
  return all;
}
