import type { Observable } from 'rxjs';
import { messageOf } from '../../text/index.js';
import { RestError } from '../errors.js';
import type { Call } from '../request/prepare.js';
import { isOk } from '../response/http-error.js';
import { nextLink } from '../response/link-header.js';
import { inTurn } from '../steps.js';
import { follow } from '../url.js';
import { result, type ResultOptions } from './result.js';
import type { Answer } from './send.js';

/** The result of a call, then that of each `rel="next"` link in turn. */
export function pages(call: Call, options: ResultOptions): Observable<unknown> {
  return inTurn(function* () {
    const followed = new Set<string>();
    for (let url: string | undefined = call.url; url !== undefined;) {
      let latest: Answer | undefined;
      followed.add(url);
      yield result(call, url, options, (answer) => (latest = answer));
      url = latest && nextUrl(latest, followed);
    }
  });
}

function nextUrl({ response, subject }: Answer, followed: Set<string>): string | undefined {
  const link = isOk(response) ? nextLink(response.headers.get('link') ?? '') : undefined;
  if (link === undefined) return undefined;
  try {
    const url = follow(link, response.url);
    if (followed.has(url)) throw new Error('it leads back to a page that was already read');
    return url;
  } catch (cause) {
    throw new RestError(`${subject} has a bad link to the next page: ${messageOf(cause)}.`, { cause });
  }
}
