import { Context, inject } from 'rxlegs';
import { EntityMapExtension, EntitySpawner } from 'rxlegs/entities';
import { register } from '../components/register.js';

const NEEDED = ['Player', 'Boss', 'enemy', 'gift'];
const OPTIONS = { fileName: 'arena.xml' };

/** Loads the XML, but only once it has passed in a child context, where its wiring can be checked too. */
export class ApplyEdit {
  @inject(Context) readonly context!: Context;
  @inject(EntitySpawner) readonly spawner!: EntitySpawner;

  execute(xml: string): string[] {
    const trial = new Context({ parent: this.context }).install(EntityMapExtension);
    try {
      register(trial.injector.get(EntitySpawner)).load(xml, OPTIONS);
      trial.verify();
    } finally {
      void trial.destroy();
    }

    const { children } = new DOMParser().parseFromString(xml.trimStart(), 'text/xml').documentElement;
    const spawnable = [...children].filter(({ tagName }) => tagName !== 'base');
    const missing = NEEDED.find((needed) => !spawnable.some(({ id }) => id === needed));
    if (missing) throw new Error(`The game spawns '${missing}', so the file must define it.`);

    this.spawner.load(xml, OPTIONS);
    const templates = spawnable.filter(({ tagName }) => tagName === 'template');
    return templates.map(({ id }) => id).filter((id) => id !== 'Player' && id !== 'Gift');
  }
}
