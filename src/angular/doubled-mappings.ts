import type { Context } from '../context/index.js';
import { nameOf } from '../injector/index.js';

declare const ngDevMode: unknown;

/** For each signal, the commands that have been warned of. */
const warned = /* @__PURE__ */ new WeakMap<object, Set<unknown>>();

/** Looks for a signal that two contexts of a tree map to one command, after one of them has been configured. */
export function checkDoubledMappings(root: Context): void {
  const live = liveContexts(root);
  for (const context of live) {
    for (const child of context.children) if (!live.includes(child)) handOver(child, live);
  }
  warn(live);
}

/**
 * A route that was left keeps its mappings until its last save or rollback is over. A visitor who comes back
 * sooner would run each command twice.
 */
function handOver(leaving: Context, live: Context[]): void {
  const mappings = live.flatMap(({ commands }) => commands.mappings);
  for (const { trigger, plan } of leaving.commands.mappings) {
    if (mappings.some((each) => each.trigger === trigger && each.plan.command === plan.command)) {
      leaving.commands.unmap(trigger).fromCommand(plan.command);
    }
  }
  for (const child of leaving.children) handOver(child, live);
}

/** In development, once for each pair. */
function warn(live: Context[]): void {
  // A production build defines it as false, and drops the rest.
  if (typeof ngDevMode !== 'undefined' && !ngDevMode) return;
  const seen = new WeakMap<object, Set<unknown>>();
  for (const { trigger, plan } of live.flatMap(({ commands }) => commands.mappings)) {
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
