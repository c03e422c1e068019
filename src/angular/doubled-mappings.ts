import type { Context } from '../context/index.js';
import { nameOf } from '../injector/index.js';

declare const ngDevMode: unknown;

/** For each signal, the commands that have been warned of. */
const warned = /* @__PURE__ */ new WeakMap<object, Set<unknown>>();

/** In development, warns once of each signal that two contexts of a tree map to one command. */
export function warnOfDoubledMappings(root: Context): void {
  // A production build defines it as false, and drops the rest.
  if (typeof ngDevMode !== 'undefined' && !ngDevMode) return;
  const seen = new WeakMap<object, Set<unknown>>();
  for (const { trigger, plan } of liveContexts(root).flatMap(({ commands }) => commands.mappings)) {
    if (add(seen, trigger, plan.command) || !add(warned, trigger, plan.command)) continue;
    console.warn(
      `${nameOf(trigger)} is mapped to ${nameOf(plan.command)} in two contexts, so each dispatch runs it twice. ` +
        'If routes share a config, list it in provideRxlegsFeature() instead of provideRxlegs().',
    );
  }
}

function liveContexts(context: Context): Context[] {
  return context.state.startsWith('destroy') ? [] : [context, ...[...context.children].flatMap(liveContexts)];
}

/** Says whether the pair is new. */
function add(pairs: WeakMap<object, Set<unknown>>, trigger: object, command: unknown): boolean {
  const commands = pairs.get(trigger) ?? new Set();
  pairs.set(trigger, commands);
  return commands.size < commands.add(command).size;
}
