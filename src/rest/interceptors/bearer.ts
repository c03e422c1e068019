import { filter, isObservable, Subject, type Observable } from 'rxjs';
import { withCause } from '../response/http-error.js';
import { awaited, inTurn, just, type Steps } from '../steps.js';
import type { Interceptor, RestRequest, RestResponse, Transport } from '../transport.js';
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

/** One run of `refresh`. `succeeded` is missing until `ended` completes. */
type Refresh = { ended: Subject<never>; succeeded?: boolean; error?: unknown };

/**
 * Sends a bearer token to the base URL's origin. Simultaneous 401s share one `refresh`, and then each
 * request is sent once more. A request that has its own `authorization` header is left alone.
 *
 * @example
 * new JsonClient(url, { interceptors: [bearer({ token: () => session.token, refresh: () => session.renew() })] });
 */
export function bearer({ token, refresh }: BearerOptions): Interceptor {
  let latest: Refresh | undefined;
  let starting = false;
  const isRunning = () => latest !== undefined && latest.succeeded === undefined;

  function startRefresh(): void {
    const run: Refresh = (latest = { ended: new Subject() });
    const end = (succeeded: boolean, error?: unknown) => {
      run.error = error;
      run.succeeded ??= succeeded;
      run.ended.complete();
    };
    starting = true;
    inTurn(function* () {
      // An async function that returns a cold request means it to be sent.
      const outcome: unknown = yield* awaited(refresh?.());
      if (isObservable(outcome)) yield outcome;
    }).subscribe({ next: () => end(true), complete: () => end(true), error: (error) => end(false, error) });
    starting = false;
  }

  /** Whether there is now a better token than `sent`, which was read after the refresh `known` had ended. */
  function* renewed(sent: Token, known: Refresh | undefined): Steps<never, boolean | undefined> {
    const current = yield* awaited(token());
    if (!isRunning()) {
      if ((current || '') !== (sent || '')) return Boolean(current);
      if (latest === known) startRefresh();
    }
    const run = latest;
    if (run) yield run.ended;
    return run?.succeeded;
  }

  function* authorizing(request: RestRequest, next: Transport): Steps<RestResponse> {
    // A request made by the refresh itself would wait for itself.
    const mayRefresh = refresh && !starting;
    const known = isRunning() ? undefined : latest;
    const sent = yield* awaited(token());
    let refusal: RestResponse | undefined;
    yield next(signed(request, sent)).pipe(
      filter((response) => {
        // Another origin, reached by a redirect, never saw the token.
        if (mayRefresh && response.status === 401 && sameOrigin(response.url, request.url))
          refusal = response;
        return !refusal;
      }),
    );
    if (!refusal) return;
    if (yield* renewed(sent, known)) yield next(signed(request, yield* awaited(token())));
    else yield just(latest === known ? refusal : withCause(refusal, latest?.error));
  }

  return (request, next) =>
    'authorization' in request.headers || !sameOrigin(request.url, request.baseUrl)
      ? next(request)
      : inTurn(() => authorizing(request, next));
}

function signed(request: RestRequest, token: Token): RestRequest {
  return token ? { ...request, headers: { ...request.headers, authorization: `Bearer ${token}` } } : request;
}
