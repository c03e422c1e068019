import { Context } from 'rxlegs';
import { MediatorMapExtension, ViewManager } from 'rxlegs/views';
import { behaviour, services, views } from './board-config.js';
import { Load } from './signals.js';

const context = new Context().install(MediatorMapExtension).configure(services, behaviour, views);

// Not a top-level await: the lazy chunks import this one.
void context.initialize().then(() => {
  context.injector.get(ViewManager).addContainer(document.body);
  context.verify();
  context.signal(Load).dispatch();
});
