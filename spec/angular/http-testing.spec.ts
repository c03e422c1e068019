import { start } from './support/test-bed.js';
import {
  HttpClient,
  HttpContext,
  HttpContextToken,
  HttpEventType,
  HttpHeaderResponse,
  HttpResponse,
  provideHttpClient,
  withInterceptors,
} from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { describe, expect, it } from '@jest/globals';
import { map, of, retry, throwError } from 'rxjs';
import { httpClientTransport } from 'rxlegs/angular';
import { JsonClient, ndjson, RestClient, text, track } from 'rxlegs/rest';

function setUp(...interceptors) {
  start(provideHttpClient(withInterceptors(interceptors)), provideHttpClientTesting());
  const options = { transport: httpClientTransport(TestBed.inject(HttpClient)), retry: 0, timeout: Infinity };
  return { options, api: new JsonClient('/api', options), backend: TestBed.inject(HttpTestingController) };
}

const refused = { status: 409, statusText: 'Conflict' };

describe('HttpTestingController', () => {
  it.each([[{ id: 7 }], [[1, 2]], [0], [false], [null]])('flushes %j to a JsonClient', (body) => {
    const { api, backend } = setUp();
    const task = track(api.get('/users/{id}', { params: { id: 7 }, query: { q: 'a+b' } }));
    backend.expectOne('/api/users/7?q=a%2Bb').flush(body);
    expect([task.status, task.result]).toEqual(['complete', body]);
  });

  it('flushes bytes to a RestClient', () => {
    const { options, backend } = setUp();
    const task = track(new RestClient('/api', options).get('/notes').pipe(text()));
    backend.expectOne('/api/notes').flush(Uint8Array.of(104, 105).buffer);
    expect(task.result).toBe('hi');
  });

  it('sees a JSON body as the object that was posted', () => {
    const { api, backend } = setUp();
    api.post('/orders', { lines: [{ id: 'tea' }] }).subscribe();
    expect(backend.expectOne({ method: 'POST', url: '/api/orders' }).request.body).toEqual({
      lines: [{ id: 'tea' }],
    });
  });

  it.each(['null', '"text"', '7', '{"id":12345678901234567890}', '{ "signed": true }', '{broken'])(
    'sends the JSON text %s unchanged',
    (json) => {
      const { options, backend } = setUp();
      new RestClient('/api', options)
        .post('/x', json, { headers: { 'content-type': 'application/json' } })
        .subscribe();
      expect(backend.expectOne('/api/x').request.serializeBody()).toBe(json);
    },
  );

  it('flushes a refusal, whose object body needs no content type', () => {
    const { api, backend } = setUp();
    const task = track(api.get('/x'));
    backend.expectOne('/api/x').flush({ why: 'sold out' }, refused);
    expect(task.error).toMatchObject({ name: 'HttpError', status: 409, body: { why: 'sold out' } });
  });

  it('simulates a network error, or a status with no body', () => {
    const { api, backend } = setUp();
    const tasks = [track(api.get('/a')), track(api.get('/b'))];
    backend.expectOne('/api/a').error(new document.defaultView.ProgressEvent('error'));
    backend.expectOne('/api/b').error(new document.defaultView.ProgressEvent('error'), refused);
    expect(tasks.map(({ error }) => error)).toMatchObject([
      { name: 'NetworkError' },
      { status: 409, body: null },
    ]);
  });

  it('sees a cancellation', () => {
    const { api, backend } = setUp();
    api.get('/x').subscribe().unsubscribe();
    expect(backend.expectOne('/api/x').cancelled).toBe(true);
  });

  it('flushes a stream in one piece', () => {
    const { api, backend } = setUp();
    const values = [];
    api
      .stream('/x')
      .pipe(ndjson())
      .subscribe((value) => values.push(value));
    backend.expectOne('/api/x').flush('1\n2\n');
    expect(values).toEqual([1, 2]);
  });

  it.each([
    ['/api', '/x', '/api/x'],
    ['api', '/x', '/app/api/x'],
    ['https://shop.example/api', '/x', 'https://shop.example/api/x'],
    ['//other.example/api', '/x', 'https://other.example/api/x'],
    ['/api', 'https://other.example/x', 'https://other.example/x'],
    ['/api', 'https://shop.example//other.example/x', 'https://shop.example//other.example/x'],
  ])('sees the base %s and the path %s as %s', (base, path, url) => {
    const { options, backend } = setUp();
    new JsonClient(base, options).get(path).subscribe();
    expect(backend.expectOne(() => true).request.url).toBe(url);
  });

  it('sees init and meta.httpContext', () => {
    const SKIP_AUTH = new HttpContextToken(() => false);
    const { api, backend } = setUp();
    const meta = { httpContext: new HttpContext().set(SKIP_AUTH, true) };
    api.get('/x', { meta, init: { credentials: 'include', cache: 'reload' } }).subscribe();
    const { request } = backend.expectOne('/api/x');
    expect([request.context.get(SKIP_AUTH), request.withCredentials, request.cache]).toEqual([
      true,
      true,
      'reload',
    ]);
  });

  it('sees that a form asks for progress, and so a CORS preflight, only if its caller does', () => {
    const { api, backend } = setUp();
    api.post('/x', new FormData()).subscribe();
    api.post('/x', new FormData(), { progress: () => {} }).subscribe();
    expect(backend.match('/api/x').map(({ request }) => request.reportProgress)).toEqual([false, true]);
  });
});

describe('an Angular interceptor', () => {
  it('changes the headers and the body of a request', () => {
    const { api, backend } = setUp((request, next) =>
      next(request.clone({ setHeaders: { authorization: 'Bearer t' }, body: { ...request.body, shop: 1 } })),
    );
    api.post('/x', { id: 7 }).subscribe();
    const { request } = backend.expectOne('/api/x');
    expect([request.headers.get('authorization'), request.serializeBody()]).toEqual([
      'Bearer t',
      '{"id":7,"shop":1}',
    ]);
  });

  it('answers by itself with an object', () => {
    const { api } = setUp(() => of(new HttpResponse({ body: { id: 7 } })));
    expect(track(api.get('/x')).result).toEqual({ id: 7 });
  });

  it('has the last word on a response whose headers came earlier', () => {
    const { api, backend } = setUp((request, next) =>
      next(request).pipe(
        map((event) => (event instanceof HttpResponse ? event.clone({ status: 203 }) : event)),
      ),
    );
    const task = track(api.get('/x', { response: true }));
    const request = backend.expectOne('/api/x');
    request.event(new HttpHeaderResponse({ status: 200 }));
    request.flush(1);
    expect(task.result).toMatchObject({ status: 203, body: 1 });
  });

  it('can retry a stream that was refused, but not one that has begun', () => {
    const { api, backend } = setUp((request, next) => next(request).pipe(retry(2)));
    const task = track(api.stream('/x').pipe(ndjson()));
    for (const [status, partialText] of [
      [401, '"refused"\n'],
      [200, '1\n'],
    ]) {
      const request = backend.expectOne('/api/x');
      request.event(new HttpHeaderResponse({ status }));
      request.event({ type: HttpEventType.DownloadProgress, loaded: partialText.length, partialText });
      request.error(new Error('cut'));
    }
    backend.expectOne('/api/x').event(new HttpHeaderResponse({ status: 200 }));
    expect([task.result, task.error.message]).toEqual([
      1,
      expect.stringContaining('started the stream over'),
    ]);
  });

  it('has its own error passed on as the cause of a NetworkError', () => {
    const cause = new Error('signed out');
    const { api } = setUp(() => throwError(() => cause));
    expect(track(api.get('/x')).error).toMatchObject({ name: 'NetworkError', cause });
  });
});

it('httpClientTransport refuses the class in place of an instance', () => {
  expect(() => httpClientTransport(HttpClient)).toThrow('expects an HttpClient instance, but got HttpClient');
});
