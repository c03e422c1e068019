import { Client } from './client.js';
import type { ClientOptions } from './options.js';
import type { RawBody } from './request/body.js';
import type { RestResponse } from './transport.js';

/**
 * A REST client that sends bodies as they are and emits responses, for processors to decode.
 *
 * @example
 * new RestClient('https://example.com').get('/notes.txt').pipe(text()).subscribe(show);
 */
export class RestClient extends Client<RestResponse, Uint8Array, RawBody, RestClient> {
  // Without it the two clients would have one shape, and either would pass for the other.
  declare private readonly emits: 'responses';

  constructor(baseUrl: string | URL, options: ClientOptions = {}) {
    super(baseUrl, options, false, RestClient);
  }
}
