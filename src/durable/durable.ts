import { assertOptions, describe, misuse, type Injector } from '../injector/index.js';
import { macroClass, toPlan, type Gives, type Runnable, type Sound, type Takes } from '../macros/index.js';
import type { Shape } from '../run/index.js';
import { assertKnown } from './checks.js';
import type { Coordinator } from './coordinator.js';
import { DurableRuns } from './durable-runs.js';
import { assertOutsideTransaction } from './replay/index.js';
import { DEFINITION, type Definition, type Workflow } from './workflow.js';

/** How a workflow's runs are named, ordered and told from those of its other versions. */
export interface DurableOptions<P = unknown> {
  /** Names one try. A second start with it gets the first one's outcome. The default is the caller's `idempotencyKey`. */
  id?: (payload: P) => string;
  /** Runs with one key go one at a time, in the order stored, across workflows, tabs and machines. */
  key?: (payload: P) => string;
  /** A run is resumed only by its own name and version: 1. */
  version?: number;
}

/** PostgreSQL keeps a version in 32 bits. */
const HIGHEST_VERSION = 2 ** 31 - 1;

/**
 * A transaction that survives a crash or a closed tab. Running it stores a run and waits for the outcome. A
 * worker, here or elsewhere, runs `command` in the context that installed `durability`.
 *
 * @example
 * labelAll({ ReserveStock, ChargeCard });
 * class Checkout extends durable('checkout', pipeline(ReserveStock, ChargeCard), { id: (order) => order.id }) {}
 */
export function durable<S extends Runnable>(
  name: string,
  command: S & Sound<S>,
  options: DurableOptions<Takes<S>> = {},
): Workflow<Takes<S>, Gives<S>> {
  const definition = define(name, command, options as DurableOptions);
  const shape: Shape = {
    kind: 'durable',
    steps: [toPlan(command, 'durable()')],
    verify: (injector) => void coordinatorOf(definition, injector),
  };
  const type = macroClass(shape, (payload, run) => {
    assertOutsideTransaction(name, run);
    return coordinatorOf(definition, run.inherited.runtime.injector).run({
      definition,
      payload,
      payloads: run.locals.given?.values ?? [],
      defaultId: () => run.idempotencyKey,
    });
  });
  // The key that makes it a `Workflow` exists only for the compiler.
  return Object.assign(type, { [DEFINITION]: definition }) as unknown as Workflow<Takes<S>, Gives<S>>;
}

function define(name: string, command: unknown, options: DurableOptions): Definition {
  if (typeof name !== 'string' || name === '')
    throw misuse('durable()', "a name first, such as 'checkout'", name);
  assertOptions(options, 'durable()', '{ id, key, version }');
  assertKnown(options, ['id', 'key', 'version'], 'durable()');
  const { id, key, version = 1 } = options;
  for (const [option, value] of Object.entries({ id, key })) {
    if (value !== undefined && typeof value !== 'function')
      throw misuse(`durable({ ${option} })`, 'a function of the payload', value);
  }
  if (!Number.isInteger(version) || version < 1 || version > HIGHEST_VERSION) {
    throw new RangeError(
      `durable({ version }) expects a whole number from 1 to ${HIGHEST_VERSION}, but got ${describe(version)}.`,
    );
  }
  return { name, version, command, id, key };
}

function coordinatorOf(definition: Definition, injector: Injector): Coordinator {
  if (!injector.providerOf(DurableRuns, undefined)) {
    throw new Error(
      `The workflow '${definition.name}' needs an engine. Call context.install(durability(engine, { workflows })).`,
    );
  }
  const { coordinator } = injector.get(DurableRuns);
  coordinator.settings.workflows.assertListed(definition);
  return coordinator;
}
