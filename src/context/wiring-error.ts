import type { WiringProblem } from '../injector/index.js';

/** What `context.verify()` found. */
export class WiringError extends Error {
  override readonly name = 'WiringError';
  /** Everything that would fail at run time, each with its path. */
  readonly problems: readonly WiringProblem[];

  constructor(problems: readonly WiringProblem[]) {
    const heading = `The wiring has ${problems.length} problem${problems.length === 1 ? '' : 's'}:`;
    const hint = 'If a missing class is the payload of a signal, list it in verify({ payloads }).';
    const isAnyMissing = problems.some(({ message }) => message.startsWith('Nothing is mapped'));
    const lines = problems.map(({ message }) => `- ${message}`);
    super([heading, ...lines, ...(isAnyMissing ? [hint] : [])].join('\n'));
    this.problems = problems;
  }
}
