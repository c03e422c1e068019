import { catchError, map, of, throwError, type Observable, type OperatorFunction } from 'rxjs';
import {
  HttpError,
  JsonClient,
  openApi,
  RestClient,
  track,
  type OpenApiClient,
  type Task,
} from 'rxlegs/rest';
import type { components, paths } from './schema.js';

export type Book = components['schemas']['Book'];

/** A custom processor is any RxJS operator. This one makes "not found" a value. */
function nullIfMissing<T>(): OperatorFunction<T, T | null> {
  return catchError((error: unknown) =>
    error instanceof HttpError && error.status === 404 ? of(null) : throwError(() => error),
  );
}

/** A service that is typed from openapi.yaml: plain TypeScript, with no context and no framework. */
export class Library {
  readonly #api: OpenApiClient<paths>;
  readonly #files: RestClient;

  constructor(url: string) {
    this.#api = openApi<paths>(new JsonClient(url, { timeout: 5000 }));
    this.#files = new RestClient(url);
  }

  add(title: string): Observable<Book> {
    return this.#api.post('/books', { title, read: false });
  }

  find(id: number): Observable<Book | null> {
    return this.#api.get('/books/{id}', { params: { id } }).pipe(nullIfMissing());
  }

  markRead(id: number): Observable<Book> {
    return this.#api.patch('/books/{id}', { read: true }, { params: { id } });
  }

  remove(id: number): Observable<unknown> {
    return this.#api.delete('/books/{id}', { params: { id } });
  }

  pages(size: number): Observable<Book[]> {
    return this.#api.pages('/books', { query: { _page: 1, _limit: size } });
  }

  downloadAudio(id: number): Task<Uint8Array> {
    return track((progress) =>
      this.#files.get('/books/{id}/audio', { params: { id }, progress }).pipe(map(({ body }) => body)),
    );
  }
}
