import { BehaviorSubject, defer, map, mergeMap, tap, type Observable } from 'rxjs';
import { flatten } from '../../operators/index.js';
import { messageOf } from '../../text/index.js';
import { RestError } from '../errors.js';
import type { PacedOptions } from '../options.js';
import type { Call } from '../request/prepare.js';
import { resolved } from '../resolved.js';
import { isOk } from '../response/http-error.js';
import { nextLink } from '../response/link-header.js';
import { follow } from '../url.js';
import type { Answer } from './answer.js';
import { result, type Latest, type ResultOptions } from './result.js';

/** The result of a call, then that of each `rel="next"` link in turn. */
export function pages(call: Call, options: ResultOptions & PacedOptions): Observable<unknown> {
  const urls = new BehaviorSubject(call.url);
  const followed = new Set<string>();

  function page(url: string): Observable<unknown> {
    const latest: Latest = {};
    followed.add(url);
    return defer(() => resolved(url === call.url ? undefined : options.ready?.())).pipe(
      mergeMap(() => result(call, url, options, latest)),
      tap({
        complete() {
          const next = latest.answer && nextUrl(latest.answer, followed);
          if (next === undefined) urls.complete();
          else urls.next(next);
        },
      }),
    );
  }

  // `expand` and `repeat` overflow the stack when a cache answers thousands of pages at once.
  return urls.pipe(
    flatten(page, 1),
    map(({ value }) => value),
  );
}

function nextUrl({ response, subject }: Answer, followed: Set<string>): string | undefined {
  const link = isOk(response) ? nextLink(response.headers.get('link') ?? '', response.url) : undefined;
  if (link === undefined) return undefined;
  try {
    const url = follow(link, response.url);
    if (followed.has(url)) throw new Error('it leads back to a page that was already read');
    return url;
  } catch (cause) {
    throw new RestError(`${subject} has a bad link to the next page: ${messageOf(cause)}.`, { cause });
  }
}
