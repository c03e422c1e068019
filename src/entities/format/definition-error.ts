/** One mistake in a definition file. */
export interface DefinitionProblem {
  /** The `fileName` or `cssFileName` given to `load`. */
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1, in UTF-16 code units. */
  readonly column: number;
  /** What is wrong. */
  readonly message: string;
  /** The nearest valid name, if one is near. */
  readonly suggestion?: string;
}

const LISTED = 50;

/** What `spawner.load()` found wrong. The earlier definitions are still in force. */
export class DefinitionError extends Error {
  override readonly name = 'DefinitionError';
  /** Each mistake once, in file order. */
  readonly problems: readonly DefinitionProblem[];

  constructor(problems: readonly DefinitionProblem[]) {
    const { length } = problems;
    const lines = problems.slice(0, LISTED).map(({ file, line, column, message, suggestion }) => {
      return `- ${file}:${line}:${column} ${message}${didYouMean(suggestion)}`;
    });
    if (length > LISTED) lines.push(`- and ${length - LISTED} more, in error.problems`);
    super([`The definitions have ${length} problem${length === 1 ? '' : 's'}:`, ...lines].join('\n'));
    this.problems = problems;
  }
}

/** @internal */
export function didYouMean(suggestion: string | undefined): string {
  return suggestion === undefined ? '' : ` Did you mean '${suggestion}'?`;
}
