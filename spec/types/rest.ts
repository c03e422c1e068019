import { expectTypeOf } from 'expect-type';
import { map, of, type Observable } from 'rxjs';
import {
  bearer,
  json,
  JsonClient,
  ndjson,
  RestClient,
  sse,
  text,
  track,
  validate,
  type Progress,
  type RestResponse,
  type ServerSentEvent,
  type Task,
} from 'rxlegs/rest';
import { z } from 'zod';

const User = z.object({ id: z.string().transform(Number) });
type User = { id: number };
const api = new JsonClient('/', { processors: [map((page: { data: unknown }) => page.data)] });
const raw = new RestClient(new URL('https://example.com'), { processors: [map((response) => response)] });

// A result is unknown until a schema or the caller says otherwise.
expectTypeOf(api.get('/')).toEqualTypeOf<Observable<unknown>>();
expectTypeOf(api.post<User>('/', {})).toEqualTypeOf<Observable<User>>();
expectTypeOf(api.get('/', { schema: User })).toEqualTypeOf<Observable<User>>();
expectTypeOf(api.pages('/', { schema: User.array() })).toEqualTypeOf<Observable<User[]>>();
expectTypeOf(api.put('/', 1, { schema: User, response: true })).toEqualTypeOf<
  Observable<RestResponse<User>>
>();
expectTypeOf(api.get<User>('/', { response: true })).toEqualTypeOf<Observable<RestResponse<User>>>();
// @ts-expect-error the schema gives another type
api.get<string>('/', { schema: User });

expectTypeOf(raw.get('/')).toEqualTypeOf<Observable<RestResponse>>();
expectTypeOf(raw.head('/', { response: true })).toEqualTypeOf<Observable<RestResponse>>();
expectTypeOf(raw.get('/').pipe(text())).toEqualTypeOf<Observable<string>>();
expectTypeOf(raw.get('/').pipe(json(), validate(User))).toEqualTypeOf<Observable<User>>();
expectTypeOf(raw.get('/').pipe(ndjson<User>())).toEqualTypeOf<Observable<User>>();
expectTypeOf(api.stream('/').pipe(sse())).toEqualTypeOf<Observable<ServerSentEvent>>();
expectTypeOf(api.events('/')).toEqualTypeOf<Observable<ServerSentEvent>>();
// @ts-expect-error a RestClient sends no objects
raw.post('/', { id: 1 });
// @ts-expect-error the clients are not interchangeable
expectTypeOf<JsonClient>(raw);
// @ts-expect-error a stream gives chunks, not responses
api.stream('/').pipe(json());

interface Filter {
  id: number;
  tags?: string[];
}
declare const filter: Filter;
api.get('/', { query: filter });
// @ts-expect-error a query does not nest
api.get('/', { query: { filter: { id: 1 } } });
// @ts-expect-error a param must be there
api.get('/{id}', { params: { id: undefined } });
// @ts-expect-error the transport belongs to the client
api.get('/', { transport: () => of() });
// @ts-expect-error headers have an option of their own
api.get('/', { init: { headers: {} } });

declare const report: (progress: Progress) => void;
api.get('/', { progress: report });
expectTypeOf(track((progress) => api.get<User>('/', { progress }))).toEqualTypeOf<Task<User>>();
expectTypeOf(track(of(1)).result).toEqualTypeOf<number | undefined>();

bearer({ token: () => localStorage.getItem('token'), refresh: () => api.post('/session') });
bearer({ token: async () => 'token', refresh: async () => undefined });
bearer({ token: () => 'token', user: () => 7 });

expectTypeOf(api.sendRequest('REPORT', '/', { body: {}, schema: User })).toEqualTypeOf<Observable<User>>();
expectTypeOf(raw.sendRequest('PURGE', '/')).toEqualTypeOf<Observable<RestResponse>>();
expectTypeOf(api.delete<User>('/', { body: [1], response: true })).toEqualTypeOf<
  Observable<RestResponse<User>>
>();
// @ts-expect-error a RestClient sends no objects
raw.delete('/', { body: {} });
// @ts-expect-error a GET has no body
api.get('/', { body: 1 });
declare const lines: AsyncIterable<string>;
raw.put('/', lines);
raw.put('/', new Blob().stream());

class Shop extends JsonClient {
  readonly name = 'shop';
}
expectTypeOf(new Shop('/').extend({ stringifyJson: JSON.stringify })).toEqualTypeOf<JsonClient>();
expectTypeOf(raw.extend({})).toEqualTypeOf<RestClient>();

api.events('/', { reconnect: ({ attempt, error }) => (error && attempt > 3 ? false : attempt * 100) });
api.events('/', { reconnect: false });
// @ts-expect-error it must say whether to go on
api.events('/', { reconnect: () => undefined });
