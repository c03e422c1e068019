import { defer, mergeMap, Observable } from 'rxjs';
import type { Dispatcher } from 'undici';
import { RestError } from '../errors.js';
import { kindOf } from '../request/kind-of.js';
import type { RestRequest, RestResponse, Transport } from '../transport.js';
import { fetchTransport } from '../transports/fetch-transport.js';
import { following, isRedirect, type Hop } from '../transports/redirects.js';
import { relay, type Reply } from '../transports/relay.js';
import { decompressed } from './decompress.js';
import { dispatchOptions, withEncodedForm } from './dispatch-options.js';
import { ResponseHandler } from './response-handler.js';

/** The values of `init` that need no `fetch`. Node has no cookies, so `credentials` means nothing there. */
const HONOURED = new Map<string, readonly unknown[]>([
  ['redirect', ['follow', 'manual', 'error']],
  ['credentials', ['include', 'same-origin', 'omit']],
  ['cache', ['no-store']],
]);

interface Undici {
  readonly Dispatcher: typeof Dispatcher;
  readonly Dispatcher1Wrapper?: new (dispatcher: Dispatcher) => Dispatcher;
}

let ownAgent: Dispatcher | undefined;

/**
 * Sends requests through undici's `dispatch`, which on Node is much faster than `fetch`. Give a dispatcher
 * for a proxy, a pool or TLS settings. A request whose `init` only `fetch` can honour goes to `fetch`,
 * through the same dispatcher.
 *
 * @example
 * new JsonClient(url, { transport: undiciTransport(new EnvHttpProxyAgent()) });
 */
export function undiciTransport(dispatcher?: Dispatcher): Transport {
  if (dispatcher !== undefined && typeof dispatcher?.dispatch !== 'function') {
    throw new RestError('undiciTransport takes an undici dispatcher, such as new Agent(), or nothing.');
  }
  const fallback = fetchTransport();
  const sendBy = (chosen: Dispatcher, request: RestRequest) =>
    suitsDispatch(request)
      ? dispatch(chosen, request)
      : fallback({ ...request, init: { dispatcher: chosen, ...request.init } as RequestInit });

  let ready = dispatcher ? undefined : ownAgent;
  const load = async () => (ready = await (dispatcher ? adapted(dispatcher) : loadAgent()));
  const send: Transport = (request) =>
    ready ? sendBy(ready, request) : defer(load).pipe(mergeMap((chosen) => sendBy(chosen, request)));
  return Object.assign(send, { bodyStream: true });
}

// Not the global dispatcher, which may be that of the older undici inside Node.
async function loadAgent(): Promise<Dispatcher> {
  const { Agent } = await import('undici').catch((cause: unknown) => {
    throw new RestError('undiciTransport could not load undici. Run: npm install undici@7', { cause });
  });
  // The call's own `timeout` and `idleTimeout` are the limits.
  const agent = await adapted(new Agent({ headersTimeout: 0, bodyTimeout: 0 }));
  return (ownAgent ??= agent);
}

/** A dispatcher of undici 8 needs its wrapper for the older callbacks, which this and Node's `fetch` use. */
async function adapted(dispatcher: Dispatcher): Promise<Dispatcher> {
  const undici: Undici | undefined = await import('undici').catch(() => undefined);
  const Wrapper = undici?.Dispatcher1Wrapper;
  return Wrapper && dispatcher instanceof undici.Dispatcher ? new Wrapper(dispatcher) : dispatcher;
}

function suitsDispatch({ url, method, init }: RestRequest): boolean {
  // What fetch refuses is handed to it too, so that both transports refuse in the same words.
  if (!/^https?:/.test(url) || /^(CONNECT|TRAC[EK])$/.test(method)) return false;
  return Object.entries(init).every(
    ([name, value]) => value === undefined || name === 'signal' || HONOURED.get(name)?.includes(value),
  );
}

function dispatch(dispatcher: Dispatcher, request: RestRequest): Observable<RestResponse> {
  return new Observable((subscriber) => {
    let handler: ResponseHandler | undefined;

    function send(hop: Hop): Promise<Reply> {
      if (subscriber.closed) throw new Error('the call is over');
      handler = new ResponseHandler(hop.url);
      dispatcher.dispatch(dispatchOptions(hop, request), handler);
      return handler.reply;
    }

    async function exchange(): Promise<void> {
      const { redirect = 'follow' } = request.init;
      const hop = kindOf(request.body) === 'FormData' ? await withEncodedForm(request) : request;
      const reply = await (redirect === 'follow' ? following(hop, send) : send(hop));
      if (redirect === 'error' && isRedirect(reply.status)) throw new Error('unexpected redirect');
      await relay(decompressed(reply), request, subscriber);
    }

    exchange().then(
      () => subscriber.complete(),
      (error) => subscriber.error(error),
    );
    return () => void handler?.cancel();
  });
}
