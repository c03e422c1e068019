import { misuse } from '../injector/index.js';
import { LimitError } from '../signals/index.js';
import { explain } from './explain.js';
import { ExplorationError, type Finding } from './exploration-error.js';
import { settingsOf, type ExploreOptions, type Settings } from './options.js';
import { faultOf, isSame, strikesFor, type Strike } from './strikes.js';
import { runTrial, type Scenario, type TrialResult } from './trial.js';

/**
 * Runs a scenario with no fault, and then once for each thing that can go wrong at each of its steps. It
 * rejects with an `ExplorationError` if any of those trials throws or takes too long.
 *
 * @example
 * await explore(async (faults) => {
 *   const shop = new FakeShop();
 *   const context = new Context().install(faults).configure(shopConfig(shop));
 *   await context.initialize();
 *   const receipt = await context.signal(PlaceOrder).call(order).catch(() => undefined);
 *   expect(shop.charges).toHaveLength(receipt ? 1 : 0);
 * });
 */
export async function explore(scenario: Scenario, options: ExploreOptions = {}): Promise<{ trials: number }> {
  if (typeof scenario !== 'function') throw misuse('explore()', 'a scenario function', scenario);
  const settings = settingsOf(options);
  const strikes = plan(await runTrial(scenario, undefined, settings.timeout), settings);

  const findings: Finding[] = [];
  const failed: Strike[] = [];
  let explanation: string | undefined;
  for (const strike of strikes) {
    const result = await runTrial(scenario, strike, settings.timeout);
    if (result.struck && !result.failure) continue;
    // If the rollback goes wrong with no crash in it, that is one finding and not two.
    if ('cause' in strike && failed.some((each) => isSame(each, strike.cause))) continue;
    failed.push(strike);
    const finding = findingOf(result.struck ?? strike, result);
    findings.push(finding);
    explanation ??= explain(finding, result);
  }

  const trials = strikes.length + 1;
  if (explanation === undefined) return { trials };
  const others = findings.length - 1;
  const count =
    others > 0 ? `\n${others} more of the ${trials} trials failed: see this error's findings.` : '';
  throw new ExplorationError(explanation + count, findings);
}

function plan({ failure, wasInstalled, executions, trace }: TrialResult, settings: Settings): Strike[] {
  const { faults, steps, maxTrials } = settings;
  if (failure) throw failure.error;
  if (!wasInstalled) {
    throw new Error(
      'The scenario never installed its faults, so it checked nothing. Call context.install(faults).',
    );
  }
  const names = new Set(executions.all.map(({ name }) => name));
  if (names.size === 0) {
    // A scenario catches its call's failure, so only the trace can say why no step was reached.
    const why = trace()
      ? `This is all that happened:\n${trace()}`
      : 'Install faults first, and await the work.';
    throw new Error(`The scenario ran no command, so it checked nothing. ${why}`);
  }
  const unknown = steps?.find((step) => !names.has(step));
  if (unknown !== undefined) {
    throw new Error(
      `explore({ steps }) names ${unknown}, which is a macro or did not run. The scenario ran ${[...names].join(', ')}.`,
    );
  }
  const strikes = strikesFor(executions).filter(
    (strike) => faults.includes(faultOf(strike)) && (steps?.includes(strike.target.name) ?? true),
  );
  if (strikes.length + 1 <= maxTrials) return strikes;
  throw new LimitError(
    `The scenario needs ${strikes.length + 1} trials, and maxTrials is ${maxTrials}. Narrow it with { faults } or { steps }, give it less data, or raise maxTrials.`,
  );
}

function findingOf(strike: Strike, { failure, trace }: TrialResult): Finding {
  const step = strike.target.name;
  const error = failure ? failure.error : new Error(`${step} did not run as it had in the first trial.`);
  return { fault: faultOf(strike), step, error, trace: trace() };
}
