import { HttpErrorResponse, HttpEventType, HttpResponse, type HttpInterceptorFn } from '@angular/common/http';
import { inject, Injectable, signal, type WritableSignal } from '@angular/core';
import { tap } from 'rxjs';

interface Entry {
  id: number;
  method: string;
  url: string;
  status: WritableSignal<number | 'pending' | 'cached' | 'closed' | 'failed'>;
}

@Injectable({ providedIn: 'root' })
export class Traffic {
  readonly entries = signal<Entry[]>([]);
  #lastId = 0;

  add(method: string, url: string): Entry {
    const entry: Entry = { id: ++this.#lastId, method, url, status: signal('pending') };
    this.entries.update((entries) => [entry, ...entries].slice(0, 12));
    return entry;
  }
}

/** An ordinary `HttpClient` interceptor. It numbers each request and records how it went. */
export const recordTraffic: HttpInterceptorFn = (request, next) => {
  const { id, status } = inject(Traffic).add(request.method, request.urlWithParams);
  // While the page hydrates, the transfer cache answers with what the server fetched, and nothing is sent.
  let wasSent = false;
  return next(request.clone({ setHeaders: { 'x-request-id': `${id}` } })).pipe(
    tap({
      next: (event) => {
        wasSent ||= event.type === HttpEventType.Sent;
        if (event instanceof HttpResponse) status.set(wasSent ? event.status : 'cached');
      },
      error: (error) => status.set((error instanceof HttpErrorResponse && error.status) || 'failed'),
      unsubscribe: () => status.set('closed'),
    }),
  );
};
