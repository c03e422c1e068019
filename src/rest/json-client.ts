import { Client } from './client.js';
import type { ClientOptions } from './options.js';

/**
 * A REST client that sends values as JSON and emits the decoded answer.
 *
 * @example
 * const api = new JsonClient('https://example.com/v1');
 * api.get('/users/{id}', { params: { id: 7 }, schema: User }).subscribe(show);
 */
export class JsonClient extends Client<unknown, unknown, unknown, JsonClient> {
  // Without it the two clients would have one shape, and either would pass for the other.
  declare private readonly emits: 'values';

  constructor(baseUrl: string | URL, options: ClientOptions = {}) {
    super(baseUrl, options, true, JsonClient);
  }
}
