import { Observable } from 'rxjs';
import { messageOf, RestError } from '../errors.js';
import type { Call } from '../request/prepare.js';
import { isOk } from '../response/http-error.js';
import { nextLink } from '../response/link-header.js';
import { provenanceOf } from '../response/provenance.js';
import type { RestResponse } from '../transport.js';
import { follow } from '../url.js';
import { result, type ResultOptions } from './result.js';

/** The result of a call, then that of each `rel="next"` link in turn. */
export function pages(call: Call, options: ResultOptions): Observable<unknown> {
  const followed = new Set<string>();
  let latest: RestResponse | undefined;

  function* eachPage(): Generator<Observable<unknown>> {
    for (let url: string | undefined = call.url; url !== undefined; url = nextUrl(latest, followed)) {
      followed.add(url);
      latest = undefined;
      yield result(call, url, options, (response) => (latest = response));
    }
  }
  return inTurn(eachPage());
}

function nextUrl(response: RestResponse | undefined, followed: Set<string>): string | undefined {
  if (!response || !isOk(response)) return undefined;
  const link = nextLink(response.headers.get('link') ?? '');
  if (link === undefined) return undefined;
  try {
    const url = follow(link, response.url);
    if (followed.has(url)) throw new Error('it leads back to a page that was already read');
    return url;
  } catch (cause) {
    const { subject } = provenanceOf(response);
    throw new RestError(`${subject} has a bad link to the next page: ${messageOf(cause)}.`, { cause });
  }
}

// RxJS's concat would drain the iterator ahead of time, and its expand recurses when a cache answers at once.
function inTurn<T>(sources: Iterator<Observable<T>>): Observable<T> {
  return new Observable((subscriber) => {
    let due = false;
    let looping = false;
    const advance = () => {
      due = true;
      if (looping) return;
      looping = true;
      try {
        while (due && !subscriber.closed) {
          due = false;
          const step = sources.next();
          if (step.done) return subscriber.complete();
          subscriber.add(
            step.value.subscribe({
              next: (value) => subscriber.next(value),
              error: (error) => subscriber.error(error),
              complete: advance,
            }),
          );
        }
      } catch (error) {
        subscriber.error(error);
      }
      looping = false;
    };
    advance();
  });
}
