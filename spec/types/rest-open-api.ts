import type { components, paths } from '@octokit/openapi-types';
import { expectTypeOf } from 'expect-type';
import type { Observable } from 'rxjs';
import { iterate, JsonClient, openApi, RestClient, type OpenApiClient, type RestResponse } from 'rxlegs/rest';
import { z } from 'zod';

type Schemas = components['schemas'];
const github = openApi<paths>(new JsonClient('https://api.github.com'));
const params = { owner: 'o', repo: 'r' };
const ISSUES = '/repos/{owner}/{repo}/issues';

// Results
expectTypeOf(github.get('/repos/{owner}/{repo}', { params })).toEqualTypeOf<
  Observable<Schemas['full-repository']>
>();
expectTypeOf(github.get('/meta')).toEqualTypeOf<Observable<Schemas['api-overview']>>();
expectTypeOf(github.post(ISSUES, { title: 't' }, { params })).toEqualTypeOf<Observable<Schemas['issue']>>();
expectTypeOf(github.delete('/repos/{owner}/{repo}', { params })).toEqualTypeOf<Observable<null>>();
expectTypeOf(github.get('/repos/{owner}/{repo}/contributors', { params })).toEqualTypeOf<
  Observable<Schemas['contributor'][] | null>
>();
expectTypeOf(github.post('/markdown', { text: '#' })).toEqualTypeOf<Observable<unknown>>();
expectTypeOf(github.get('/meta', { response: true })).toEqualTypeOf<
  Observable<RestResponse<Schemas['api-overview']>>
>();
expectTypeOf(
  github.post(ISSUES, { title: 't' }, { params, schema: z.string(), response: true }),
).toEqualTypeOf<Observable<RestResponse<string>>>();
expectTypeOf(iterate((ready) => github.pages(ISSUES, { params, ready }))).toEqualTypeOf<
  AsyncIterable<Schemas['issue'][]>
>();
// @ts-expect-error the result is not whatever is wanted
github.get('/meta') satisfies Observable<string>;

// Paths
// @ts-expect-error there is no such path
github.get('/metal');
// @ts-expect-error the path has no POST
github.post('/meta');
// @ts-expect-error the path has no GET
github.pages('/markdown');

// Params and queries
github.get(ISSUES, { params, query: { state: 'open', per_page: 5 }, timeout: 100 });
github.get('/search/repositories', { query: { q: 'rx' } });
// @ts-expect-error the params are required
github.get(ISSUES);
// @ts-expect-error one is missing
github.get(ISSUES, { params: { owner: 'o' } });
// @ts-expect-error one is of another type
github.get('/repos/{owner}/{repo}/issues/{issue_number}', { params: { ...params, issue_number: '1' } });
// @ts-expect-error the path has none
github.get('/meta', { params });
// @ts-expect-error the query is required
github.get('/search/repositories');
// @ts-expect-error there is no such state
github.get(ISSUES, { params, query: { state: 'ajar' } });
// @ts-expect-error there is no such key
github.get(ISSUES, { params, query: { state: 'open', perPage: 5 } });
// @ts-expect-error there is no such option
github.get('/meta', { timeOut: 100 });

// Bodies
github.put('/user/starred/{owner}/{repo}', undefined, { params });
github.patch('/user');
github.patch('/user', { name: 'Ada' });
github.delete('/repos/{owner}/{repo}/contents/{path}', {
  params: { ...params, path: 'a' },
  body: { message: 'm', sha: 's' },
});
// @ts-expect-error the body is required
github.post(ISSUES, undefined, { params });
// @ts-expect-error so is its title
github.post(ISSUES, { body: 'b' }, { params });
// @ts-expect-error it has no such member
github.post(ISSUES, { title: 't', lables: [] }, { params });
// @ts-expect-error the params are required after it
github.post(ISSUES, { title: 't' });
// @ts-expect-error the operation takes none
github.put('/user/starred/{owner}/{repo}', {}, { params });
// @ts-expect-error this DELETE requires one
github.delete('/repos/{owner}/{repo}/contents/{path}', { params: { ...params, path: 'a' } });

// The client
expectTypeOf(github.extend({ timeout: 1 })).toEqualTypeOf<OpenApiClient<paths>>();
expectTypeOf(github.stream('/anything')).toEqualTypeOf<Observable<Uint8Array>>();
// @ts-expect-error a RestClient decodes no JSON
openApi<paths>(new RestClient('/'));

// What GitHub's document does not have, and the forms of other versions of openapi-typescript.
type Sending<Content> = { requestBody: { content: Content }; responses: { 204: { content?: never } } };
interface Others {
  '/a': {
    get: {
      responses: {
        '2XX': { content: { 'application/hal+json; charset=utf-8': 1 } };
        404: { content: { 'application/json': 2 } };
      };
    };
    head: { responses: { 200: { content: { 'application/json': 1 } } } };
    post: Sending<{ 'multipart/form-data': { file: string } }>;
    put: Sending<{ 'application/octet-stream': string }>;
    patch: Sending<{ 'application/json': { a: 1 }; 'application/x-www-form-urlencoded': { a: 1 } }>;
    delete?: never;
  };
  '/b': {
    get: {
      parameters: { query?: never; path?: never };
      responses: { 200: { content: { '*/*': 1 } }; 202: { content: never } };
    };
    delete: { requestBody?: never; responses: { default: { content: { 'application/json': 1 } } } };
    post: { responses: { 200: { content: { 'application/jsonl': 1 } } } };
  };
}
const other = openApi<Others>(new JsonClient('/'));
expectTypeOf(other.get('/a')).toEqualTypeOf<Observable<1>>();
expectTypeOf(other.head('/a')).toEqualTypeOf<Observable<null>>();
expectTypeOf(other.get('/b')).toEqualTypeOf<Observable<1 | null>>();
expectTypeOf(other.delete('/b')).toEqualTypeOf<Observable<unknown>>();
expectTypeOf(other.post('/b')).toEqualTypeOf<Observable<unknown>>();
expectTypeOf(other.post('/a', new FormData())).toEqualTypeOf<Observable<null>>();
other.put('/a', new Blob());
other.patch('/a', new URLSearchParams());
other.patch('/a', { a: 1 });
// @ts-expect-error an object would go as JSON, not as a form
other.post('/a', { file: 'f' });
// @ts-expect-error a string would go in quotes
other.put('/a', 'bytes');
// @ts-expect-error the path has no DELETE
other.delete('/a');
// @ts-expect-error the operation has no query
other.get('/b', { query: { a: 1 } });
// @ts-expect-error the operation has no body
other.delete('/b', { body: 1 });
