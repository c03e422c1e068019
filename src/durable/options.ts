import { assertOptions, misuse } from '../injector/index.js';
import { assertCount, assertKnown } from './checks.js';
import { Codec } from './codec/codec.js';
import { Workflows, type Workflow } from './workflow.js';

/** How a context stores durable runs and works on them. */
export interface DurabilityOptions {
  /** Every workflow that this context starts or works on. */
  workflows: readonly Workflow<never>[];
  /** Runs worked on at once here: 32, and no limit in a browser. With 0 it only starts runs and awaits them. */
  concurrency?: number;
  /** Classes whose instances are stored by their own fields, and tokens that `provide` uses. The keys are stored. */
  types?: Readonly<Record<string, object | symbol>>;
  /** How long a finished run is kept, in ms: 7 days. */
  keepFor?: number;
  /** Takeovers in a row with no progress before a run is parked: 5, and no limit in a browser. */
  maxRecoveries?: number;
  /** Tries of a failing undo, with waits that double from 1 s, before a run is parked: 5. */
  undoAttempts?: number;
  /** How long `destroy()` waits for steps in flight, in ms: 10 s. */
  stopTimeout?: number;
}

type Numbers = Required<Omit<DurabilityOptions, 'workflows' | 'types'>>;

export interface Settings extends Readonly<Numbers> {
  readonly workflows: Workflows;
  readonly codec: Codec;
}

export function settingsOf(options: DurabilityOptions): Settings {
  const caller = 'durability()';
  assertOptions(options, caller, '{ workflows }');
  // Closing a tab is no crash, and a step that waits for the network must not keep the others from their turn.
  const isBrowser = 'document' in globalThis || 'WorkerGlobalScope' in globalThis;
  const numbers: Numbers = {
    concurrency: isBrowser ? Infinity : 32,
    keepFor: 7 * 24 * 60 * 60 * 1000,
    maxRecoveries: isBrowser ? Infinity : 5,
    undoAttempts: 5,
    stopTimeout: 10_000,
  };
  const names = Object.keys(numbers) as (keyof Numbers)[];
  assertKnown(options, ['workflows', 'types', ...names], caller);
  for (const name of names) {
    numbers[name] = options[name] ?? numbers[name];
    assertCount(numbers[name], name === 'undoAttempts' ? 1 : 0, `durability({ ${name} })`);
  }
  if (!Array.isArray(options.workflows))
    throw misuse('durability({ workflows })', 'an array', options.workflows);
  return { ...numbers, workflows: new Workflows(options.workflows), codec: new Codec(options.types) };
}
