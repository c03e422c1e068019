import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Observable } from 'rxjs';
import type { Ready } from '../task/index.js';
import type { Interceptor, RestRequest, Transport } from './transport.js';

type Scalar = string | number | bigint | boolean | Date;
type QueryValue = Scalar | null | undefined;
// An interface never fits a `Record`, so the second form lets it in. A literal is still checked by the first.
type Query = Record<string, QueryValue | readonly QueryValue[]> | (object & { toString(): string });

/** Any RxJS operator. It gets a `JsonClient`'s decoded values, or a `RestClient`'s responses. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- no other type admits both typed and inline operators
export type Processor = (source: Observable<any>) => Observable<unknown>;

/** When a failed request is sent again. */
export type RetryOptions = {
  /** How many times. The default is 2. */
  count?: number;
  /** The first wait in ms (default 300), which is doubled and jittered; or each exact wait, from retry 1. */
  delay?: number | ((retry: number, error: Error) => number);
  /** The default is GET, HEAD, PUT and DELETE. */
  methods?: readonly string[];
  /** The default is 408, 429, 500, 502, 503 and 504. */
  statuses?: readonly number[];
};

/** What a client and a single call can both be given. */
export type SharedOptions = {
  /** A call's are merged over the client's, and `undefined` removes one. */
  headers?: Record<string, string | undefined> | Headers | [string, string][];
  /** The ms that one attempt may take (default 30,000). For a stream it covers only the headers. */
  timeout?: number;
  /** The ms that `stream` and `events` may stay silent. The default is no limit. */
  idleTimeout?: number;
  /** How many retries to make (default 2), or a whole policy. */
  retry?: number | RetryOptions;
  /** The most bytes in a decompressed body, or in one line or event of a stream (default 64 MiB). */
  maxBodyBytes?: number;
  /** Operators for every result or page, but not for streams. A call's follow the client's. */
  processors?: readonly Processor[];
  /** The first is outermost. A call's follow the client's. */
  interceptors?: readonly Interceptor[];
  /** Further options for `fetch`, such as `credentials`. A call's are merged over the client's. */
  init?: Omit<RequestInit, 'method' | 'headers' | 'body'>;
  /** Notes for interceptors. A call's are merged over the client's. */
  meta?: Record<string, unknown>;
  /** Replaces `JSON.parse`, for big integers or dates. */
  parseJson?: (text: string) => unknown;
  /** Replaces `JSON.stringify` for a `JsonClient`'s bodies. */
  stringifyJson?: (value: unknown) => string | undefined;
};

/** The options of a `RestClient` or `JsonClient`. */
export type ClientOptions = SharedOptions & {
  /** What sends the requests. The default is `fetchTransport()`. */
  transport?: Transport;
};

/** What every kind of call can be given. */
export type RequestOptions = SharedOptions & {
  /** Values for the `{placeholders}` in the path. */
  params?: Record<string, Scalar>;
  /** Added to the URL. An array repeats its key, and `null` and `undefined` are left out. */
  query?: Query | URLSearchParams;
  /** Hears how many bytes have gone or come. */
  progress?: RestRequest['progress'];
};

/** The options of a call whose result is a `T`. */
export type CallOptions<T = unknown> = RequestOptions & {
  /** Any Standard Schema. It checks what the processors give, and types the result. */
  schema?: StandardSchemaV1<unknown, T>;
};

/** What the calls that give many values can be given. */
export type PacedOptions = {
  /** Awaited before the next chunk or page is read. `iterate` supplies one. */
  ready?: Ready;
};

/** For the calls that take their body among the options. */
export type BodyOptions<Body> = {
  /** Sent in the same way as the body of `post`. */
  body?: Body;
};

/** The options of `stream`. */
export type StreamOptions<Body = unknown> = Omit<RequestOptions, 'processors'> &
  PacedOptions &
  BodyOptions<Body> & {
    /** The default is GET. */
    method?: string;
  };

/** The options of `events`. */
export type EventsOptions<Body = unknown> = Omit<StreamOptions<Body>, 'retry'> & {
  /**
   * `false` for one connection only, or a function that gives the ms to wait before the next, or `false` to
   * stop. `attempt` counts the connections since the last event, from 1. `error` is a `NetworkError`, a
   * `RequestTimeoutError` or an `HttpError`, and is missing if the body just ended.
   */
  reconnect?: false | ((ending: { attempt: number; error?: Error }) => number | false);
};
