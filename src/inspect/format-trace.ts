import { misuse } from '../injector/index.js';
import { oneLine } from './text.js';
import type { TraceEvent } from './trace-event.js';
import { toBranches } from './tree.js';
import { SIGNS, stateOf, timingOf, verdictOf } from './verdict.js';

// Past this, lines say their depth, or a long chain's indentation would grow with its square.
const MAX_INDENT = 30;

/**
 * Draws events as a tree, with each run under its cause. Leave out the `durations` for a snapshot.
 *
 * @example
 * console.log(formatTrace(events));
 * // ● PlaceOrder  dispatched
 * // └─ ✗ Checkout (14 ms)  failed at ChargeCard
 * //    ├─ ↶ ReserveStock (5.1 ms)  succeeded, then undone
 * //    └─ ✗ ChargeCard (6.0 ms)  failed with Error: Card declined
 */
export function formatTrace(
  events: Iterable<TraceEvent>,
  { durations = true }: { durations?: boolean } = {},
): string {
  const rails: string[] = [];
  const lines = toBranches(checked(events)).map((branch) => {
    const { depth, parent, first } = branch;
    const isLast = parent?.children.at(-1) === branch;
    const level = Math.min(depth, MAX_INDENT);
    const indent = parent ? rails.slice(1, level).join('') + (isLast ? '└─ ' : '├─ ') : '';
    rails[level] = isLast ? '   ' : '│  ';
    const deep = depth > MAX_INDENT ? `[depth ${depth}] ` : '';
    const timing = durations ? timingOf(branch) : '';
    const title = `${SIGNS[stateOf(branch)]} ${oneLine(first.name)}${timing && ` (${timing})`}`;
    return `${indent}${deep}${title}  ${verdictOf(branch)}`;
  });
  return lines.join('\n');
}

function* checked(events: Iterable<TraceEvent>): Iterable<TraceEvent> {
  const expected = 'an array of the events that trace() emits';
  if (typeof events?.[Symbol.iterator] !== 'function') throw misuse('formatTrace()', expected, events);
  for (const event of events) {
    if (typeof event?.id !== 'number' || typeof event.name !== 'string')
      throw misuse('formatTrace()', `${expected}, and nothing else in it`, event);
    yield event;
  }
}
