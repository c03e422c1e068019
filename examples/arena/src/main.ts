import { animationFrames, pairwise } from 'rxjs';
import { Context } from 'rxlegs';
import { EntityMapExtension } from 'rxlegs/entities';
import { MediatorMapExtension } from 'rxlegs/views';
import { rules, services, views } from './config.js';
import { SetStage } from './rules/waves.js';
import { Tick } from './signals.js';

const context = new Context()
  .install(EntityMapExtension, MediatorMapExtension)
  .configure(services, rules, views);
const xml = await (await fetch('arena.xml')).text();
context.injector.map(String, 'xml').toValue(xml.replaceAll('\r\n', '\n'));
await context.initialize();
context.verify();
context.execute(SetStage).subscribe();

animationFrames()
  .pipe(pairwise())
  .subscribe(([before, now]) => {
    // Capped, so that nothing jumps when a hidden tab comes back.
    context.signal(Tick).dispatch(Math.min(0.04, (now.elapsed - before.elapsed) / 1000));
  });
