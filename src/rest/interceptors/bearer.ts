import { AsyncSubject, concatMap, defer, isObservable, of, type Observable } from 'rxjs';
import type { Interceptor, RestResponse } from '../transport.js';
import { sameOrigin } from '../url.js';

type Token = string | null | undefined;

/** The options of `bearer`. */
export type BearerOptions = {
  /** Gives the current token. While it is empty, no header is sent. */
  token: () => Token | PromiseLike<Token>;
  /**
   * Gets a new token and stores it where `token` will find it. It has succeeded once it gives a value or
   * completes, and it is never cancelled.
   */
  refresh?: () => PromiseLike<unknown> | Observable<unknown>;
};

/**
 * Sends a bearer token to the base URL's origin. Simultaneous 401s share one `refresh`, and then each
 * request is sent once more. A request that has its own `authorization` header is left alone.
 *
 * @example
 * new JsonClient(url, { interceptors: [bearer({ token: () => session.token, refresh: () => session.renew() })] });
 */
export function bearer({ token, refresh }: BearerOptions): Interceptor {
  const currentToken = defer(() => {
    const value = token();
    return value && typeof value === 'object' ? value : of(value);
  });
  let running: Observable<boolean> | undefined;
  let latest: { succeeded: boolean } | undefined;
  let starting = false;

  function startRefresh(run: NonNullable<typeof refresh>): Observable<boolean> {
    const outcome = (running = new AsyncSubject<boolean>());
    const finish = (succeeded: boolean) => {
      if (running !== outcome) return;
      running = undefined;
      latest = { succeeded };
      starting = false;
      outcome.next(succeeded);
      outcome.complete();
    };
    starting = true;
    defer(run)
      // An async function that returns a cold request means it to be sent.
      .pipe(concatMap((value) => (isObservable(value) ? value : of(value))))
      .subscribe({ next: () => finish(true), complete: () => finish(true), error: () => finish(false) });
    starting = false;
    return outcome;
  }

  return (request, next) => {
    if ('authorization' in request.headers || !sameOrigin(request.url, request.baseUrl)) return next(request);
    const send = (value: Token) =>
      next(
        value ? { ...request, headers: { ...request.headers, authorization: `Bearer ${value}` } } : request,
      );
    // A request made by the refresh itself would wait for itself.
    if (!refresh || starting) return currentToken.pipe(concatMap(send));

    const before = latest;
    const worthResending = (sent: Token, current: Token): Observable<boolean> => {
      if (running) return running;
      if ((current || '') !== (sent || '')) return of(Boolean(current));
      return latest && latest !== before ? of(latest.succeeded) : startRefresh(refresh);
    };
    const recover = (sent: Token, refusal: RestResponse) =>
      currentToken.pipe(
        concatMap((current) => worthResending(sent, current)),
        concatMap((resend) => (resend ? currentToken.pipe(concatMap(send)) : of(refusal))),
      );
    // Another origin, reached by a redirect, never saw the token.
    const refusesToken = ({ status, url }: RestResponse) => status === 401 && sameOrigin(url, request.url);

    return currentToken.pipe(
      concatMap((sent) =>
        send(sent).pipe(
          concatMap((response) => (refusesToken(response) ? recover(sent, response) : of(response))),
        ),
      ),
    );
  };
}
