import type { Channel } from './channel.js';
import type { Database } from './database.js';
import type { Queue } from './queue.js';

/** What reading and changing runs takes. */
export interface Store {
  readonly database: Database;
  readonly queue: Queue;
  readonly channel: Channel;
}
