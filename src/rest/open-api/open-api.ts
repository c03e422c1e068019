import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Observable } from 'rxjs';
import type { JsonClient } from '../json-client.js';
import type { ClientOptions, PacedOptions, RequestOptions } from '../options.js';
import type { RestResponse } from '../transport.js';
import type { BodyOf, BodyOptionOf, Operations, ResultOf, UrlOptionsOf } from './operation.js';

type Schema = StandardSchemaV1 | undefined;

type Options<Own, Whole, Check> = Omit<RequestOptions, 'params' | 'query'> &
  Own & {
    /** Emits the whole response, with the result as its `body`. */
    response?: Whole;
    /** Any Standard Schema. It checks the result, and its output replaces the API's type. */
    schema?: Check;
  };

/** The last argument, which may be left out unless one of the operation's `Own` options is required. */
type Last<Own, Whole, Check> = object extends Own
  ? [options?: Options<Own, Whole, Check>]
  : [options: Options<Own, Whole, Check>];

/** The last two arguments. A body that is optional needs an `undefined` only before options that are required. */
type BodyAndLast<Operation, Whole, Check> =
  object extends BodyOptionOf<Operation>
    ? object extends UrlOptionsOf<Operation>
      ? [body?: BodyOf<Operation>, options?: Options<UrlOptionsOf<Operation>, Whole, Check>]
      : [body: BodyOf<Operation> | undefined, options: Options<UrlOptionsOf<Operation>, Whole, Check>]
    : [body: BodyOf<Operation>, ...Last<UrlOptionsOf<Operation>, Whole, Check>];

type Checked<Result, Check> = Check extends StandardSchemaV1 ? StandardSchemaV1.InferOutput<Check> : Result;
type Emitted<Result, Whole, Check> = Whole extends true
  ? RestResponse<Checked<Result, Check>>
  : Checked<Result, Check>;

// Each has one signature, so that a mistake is reported where it is and not as "no overload matches".
type Get<Table, More = unknown> = <
  Path extends keyof Table,
  Whole extends boolean = false,
  Check extends Schema = undefined,
>(
  path: Path,
  ...rest: Last<UrlOptionsOf<Table[Path]> & More, Whole, Check>
) => Observable<Emitted<ResultOf<Table[Path]>, Whole, Check>>;

type Head<Table> = <Path extends keyof Table, Whole extends boolean = false>(
  path: Path,
  ...rest: Last<UrlOptionsOf<Table[Path]>, Whole, undefined>
) => Observable<Emitted<null, Whole, undefined>>;

type Delete<Table> = <
  Path extends keyof Table,
  Whole extends boolean = false,
  Check extends Schema = undefined,
>(
  path: Path,
  ...rest: Last<UrlOptionsOf<Table[Path]> & BodyOptionOf<Table[Path]>, Whole, Check>
) => Observable<Emitted<ResultOf<Table[Path]>, Whole, Check>>;

type Write<Table> = <
  Path extends keyof Table,
  Whole extends boolean = false,
  Check extends Schema = undefined,
>(
  path: Path,
  ...rest: BodyAndLast<Table[Path], Whole, Check>
) => Observable<Emitted<ResultOf<Table[Path]>, Whole, Check>>;

/** A `JsonClient` that knows an API. `stream`, `events` and `sendRequest` still take any path. */
export interface OpenApiClient<Paths> extends Pick<JsonClient, 'stream' | 'events' | 'sendRequest'> {
  /** Sends a GET. */
  get: Get<Operations<Paths, 'get'>>;
  /** Sends a HEAD. Give `response: true` to see the headers. */
  head: Head<Operations<Paths, 'head'>>;
  /** Sends a DELETE, with any body among the options. */
  delete: Delete<Operations<Paths, 'delete'>>;
  /** Sends a POST. */
  post: Write<Operations<Paths, 'post'>>;
  /** Sends a PUT. */
  put: Write<Operations<Paths, 'put'>>;
  /** Sends a PATCH. */
  patch: Write<Operations<Paths, 'patch'>>;
  /** Emits the result of a GET, then follows its `Link: rel="next"` header, until a page has none. */
  pages: Get<Operations<Paths, 'get'>, PacedOptions>;
  /** A new client for the same API, whose options combine with this one's as a call's do. */
  extend(options: ClientOptions): OpenApiClient<Paths>;
}

/**
 * Returns the client itself, under a type that checks its paths, params, queries and bodies, and knows
 * its results. `Paths` is the type of that name that openapi-typescript writes. Nothing is checked at run time.
 *
 * @example
 * const api = openApi<paths>(new JsonClient('https://example.com/v1'));
 * api.get('/users/{id}', { params: { id: 7 } }); // Observable<User>
 */
export function openApi<Paths>(client: JsonClient): OpenApiClient<Paths> {
  // That the server keeps to its document is taken on trust.
  return client as unknown as OpenApiClient<Paths>;
}
