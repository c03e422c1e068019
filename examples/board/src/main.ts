import { Context } from 'rxlegs';
import { durability } from 'rxlegs/durable';
import { indexedDbEngine } from 'rxlegs/durable/indexeddb';
import { MediatorMapExtension, ViewManager } from 'rxlegs/views';
import { behaviour, services, views } from './board-config.js';
import { keepPageOffline } from './offline.js';
import { followUnsentEdits, SaveEdit } from './outbox.js';
import { Load } from './signals.js';

// Nobody signs in here. Where people do, the database is named after the user.
const context = new Context()
  .install(MediatorMapExtension, durability(indexedDbEngine('board'), { workflows: [SaveEdit] }))
  .configure(services, behaviour, views, followUnsentEdits);

// Not a top-level await: the lazy chunks import this one.
void context.initialize().then(() => {
  context.injector.get(ViewManager).addContainer(document.body);
  context.verify();
  context.signal(Load).dispatch();
  return keepPageOffline();
});
