import { concat, concatMap, defer, map, mergeMap, of, throwError, toArray, type Observable } from 'rxjs';
import { notSent } from '../errors.js';
import { hintsOf, type Hints } from '../request/hints.js';
import { resolved } from '../resolved.js';
import { withCause } from '../response/http-error.js';
import type { Interceptor, RestRequest, RestResponse, Transport } from '../transport.js';
import { sameOrigin } from '../url.js';
import { Refresher, type Outcome, type Refresh } from './refresher.js';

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
  /** Gives who is signed in, such as an id. A call is never sent again once that value has changed. */
  user?: () => unknown;
};

/** The current token, and whether it belongs to the user who made the call. */
type Credentials = { token: Token; sameUser: boolean };

/**
 * Sends a bearer token to the base URL's origin. Simultaneous 401s share one `refresh`, and then each
 * request is sent once more. A request that has its own `authorization` header is left alone.
 *
 * @example
 * bearer({ token: () => session.token, refresh: () => session.renew(), user: () => session.userId });
 */
export function bearer({ token, refresh, user }: BearerOptions): Interceptor {
  const refresher = new Refresher(() => refresh?.());
  const callers = new WeakMap<Hints, unknown>();
  const currentToken = defer(() => resolved(token()));
  const currentUser = defer(() => resolved(user?.()));

  function credentialsFor(call: Hints): Observable<Credentials> {
    // The user is read on both sides of the token, since another may sign in while that is awaited.
    return concat(currentUser, currentToken, currentUser).pipe(
      toArray(),
      map(([before, token, after]) => {
        // Nobody may be signed in until the first token has been restored.
        if (!callers.has(call)) callers.set(call, before ?? after);
        return { token: token as Token, sameUser: Object.is(callers.get(call), after) };
      }),
    );
  }

  /** Whether there is now a better token than `sent`, which was read after the refresh `known` had ended. */
  function renewal(now: Credentials, sent: Token, known: Refresh | undefined): Observable<Outcome> {
    const { latest, running } = refresher;
    if (running && latest && now.sameUser) return latest;
    if (now.sameUser && (now.token || '') === (sent || ''))
      return latest && latest !== known ? latest : refresher.start();
    const succeeded = now.sameUser && Boolean(now.token);
    // A refresh that failed may be what signed the user out, and is then the cause.
    const ended = !running && latest !== known ? latest : undefined;
    return ended?.pipe(map(({ error }) => ({ succeeded, error }))) ?? of({ succeeded });
  }

  function authorize(request: RestRequest, next: Transport): Observable<RestResponse> {
    // A request made by the refresh itself would wait for itself.
    const mayRefresh = refresh && !refresher.starting;
    const known = refresher.running ? undefined : refresher.latest;
    const call = hintsOf(request);
    const credentials = credentialsFor(call);
    // Another origin, reached by a redirect, never saw the token.
    const isRefusal = ({ status, url }: RestResponse) =>
      mayRefresh && status === 401 && sameOrigin(url, request.url, call.page);

    const recover = (refusal: RestResponse, sent: Token) =>
      credentials.pipe(
        mergeMap((now) => renewal(now, sent, known)),
        mergeMap(({ succeeded, error }) =>
          succeeded && !request.bodyStream
            ? credentials.pipe(
                mergeMap((now) => (now.sameUser ? next(signed(request, now.token)) : of(refusal))),
              )
            : of(withCause(refusal, error)),
        ),
      );

    return credentials.pipe(
      mergeMap(({ token, sameUser }) =>
        sameUser
          ? next(signed(request, token)).pipe(
              concatMap((response) => (isRefusal(response) ? recover(response, token) : [response])),
            )
          : throwError(() => notSent(request, 'the user has changed since the call began')),
      ),
    );
  }

  return (request, next) =>
    'authorization' in request.headers || !sameOrigin(request.url, request.baseUrl, hintsOf(request).page)
      ? next(request)
      : defer(() => authorize(request, next));
}

function signed(request: RestRequest, token: Token): RestRequest {
  return token ? { ...request, headers: { ...request.headers, authorization: `Bearer ${token}` } } : request;
}
