import type { ClientOptions, RetryOptions, SharedOptions } from '../options.js';

/** The default of `maxBodyBytes`. */
export const MAX_BODY_BYTES = 67_108_864;

/** The options in force for one call, with every default filled in. */
export type Settings = Required<Omit<SharedOptions, 'headers' | 'retry'>> & { retry: Required<RetryOptions> };

/** Lays a call's options over its client's, and throws on one that makes no sense. */
export function settle(client: ClientOptions, call: SharedOptions): Settings {
  const init = { ...client.init, ...call.init };
  for (const key of ['method', 'headers', 'body']) {
    if (key in init) throw new Error(`init.${key} would be ignored. Give it to the call instead`);
  }
  return {
    timeout: limit('timeout', call.timeout ?? client.timeout ?? 30_000),
    idleTimeout: limit('idleTimeout', call.idleTimeout ?? client.idleTimeout ?? Infinity),
    maxBodyBytes: limit('maxBodyBytes', call.maxBodyBytes ?? client.maxBodyBytes ?? MAX_BODY_BYTES),
    retry: retryPolicy(call.retry ?? client.retry ?? {}),
    processors: functions('processors', client.processors, call.processors),
    interceptors: functions('interceptors', client.interceptors, call.interceptors),
    parseJson: call.parseJson ?? client.parseJson ?? JSON.parse,
    meta: { ...client.meta, ...call.meta },
    init,
  };
}

function retryPolicy(retry: number | RetryOptions): Settings['retry'] {
  const {
    count = 2,
    delay = 300,
    methods = ['GET', 'HEAD', 'PUT', 'DELETE'],
    statuses = [408, 429, 500, 502, 503, 504],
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

function functions<T>(name: string, first: readonly T[] = [], second: readonly T[] = []): T[] {
  const all = [...first, ...second];
  if (all.some((item) => typeof item !== 'function')) throw new Error(`${name} must all be functions`);
  return all;
}
