import { type SignalCommandMap } from '../commands/index.js';
import { checkPlan } from '../run/index.js';
import {
  assertIdentifier,
  assertOptions,
  misuse,
  nameOf,
  PRIMITIVES,
  supplying,
  WiringCheck,
  type Identifier,
  type Site,
  type Supplied,
} from '../injector/index.js';
import { WiringError } from './wiring-error.js';

export type VerifyOptions = {
  /** The payload classes and provided tokens that commands inject, which cannot be told from missing mappings. */
  payloads?: readonly Identifier[];
  /**
   * Also constructs each singleton, and each command, guard and hook that needs no payload, and runs none.
   * That finds what only a constructor knows, such as a missing provider for Angular's `inject()`.
   */
  build?: boolean;
};

/** Throws whatever `walk` finds, as one `WiringError`. */
export function verifyWiring(
  options: VerifyOptions,
  walk: (check: WiringCheck, supplied: Supplied) => void,
): void {
  assertOptions(options, 'verify()', '{ payloads }');
  const { payloads = [], build = false } = options;
  if (typeof build !== 'boolean') throw misuse('verify({ build })', 'a boolean', build);
  if (!Array.isArray(options.payloads ?? [])) throw misuse('verify({ payloads })', 'an array', payloads);
  for (const payload of payloads) assertIdentifier(payload, 'verify({ payloads })');
  const check = new WiringCheck({ build });
  try {
    walk(check, supplying([...PRIMITIVES, ...payloads]));
  } finally {
    check.finish();
  }
  if (check.problems.length > 0) throw new WiringError(check.problems);
}

/** A config that has not run is a problem, or an app that is never initialized would pass unchecked. */
export function checkContext(
  check: WiringCheck,
  site: Site,
  commands: SignalCommandMap,
  waiting: readonly unknown[],
): void {
  for (const config of waiting) {
    const error = new Error(
      'This config has not run, so its mappings are unchecked. Await context.initialize() first.',
    );
    check.add(error, [nameOf(config)]);
  }
  for (const { plan, trigger } of commands.mappings)
    checkPlan(check, plan, { ...site, path: [nameOf(trigger)] });
  // A singleton may need what a waiting config maps, and would keep whatever it was given in its place.
  if (waiting.length === 0) check.buildSingletons(site);
}
