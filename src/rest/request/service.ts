import { messageOf } from '../../text/index.js';
import { RestError } from '../errors.js';
import type { ClientOptions } from '../options.js';
import type { Transport } from '../transport.js';
import { fetchTransport } from '../transports/fetch-transport.js';
import { parseBase, type Base } from './build-url.js';
import { PAGE } from './hints.js';
import { kindOf } from './kind-of.js';
import { settle } from './settings.js';

/** What a client is made of. */
export type Service = {
  baseUrl: string;
  base: Base;
  /** The options of its constructor, then those of each `extend`. Every call reads them afresh. */
  layers: readonly ClientOptions[];
  transport: Transport;
  page: string | undefined;
  json: boolean;
};

/** Makes a client's service, and refuses a base URL or options that no call could work with. */
export function serviceFor(url: string | URL, layers: readonly ClientOptions[], json: boolean): Service {
  try {
    const kind = kindOf(url);
    if (kind !== 'String' && kind !== 'URL') throw new Error(`the base URL is ${kind}, not a string`);
    settle(layers);
    const baseUrl = String(url);
    const transport = layers.findLast((layer) => layer.transport)?.transport ?? fetchTransport();
    const page = (transport as { [PAGE]?: string })[PAGE];
    return { baseUrl, base: parseBase(baseUrl, page), layers, transport, page, json };
  } catch (cause) {
    throw new RestError(`Cannot make a client: ${messageOf(cause)}.`, { cause });
  }
}
