import { DefinitionError, type DefinitionProblem } from './definition-error.js';
import { Speller } from './nearest.js';

/** The text of a file, with LF line endings. */
export interface Source {
  readonly file: string;
  readonly text: string;
  /** Problems in a source with a lower order are listed first. */
  readonly order: number;
}

export interface Place {
  readonly source: Source;
  readonly offset: number;
}

interface Found extends Place {
  readonly message: string;
  readonly suggestion: string | undefined;
  readonly isUnmatched: boolean;
}

/** Collects what one load finds wrong. */
export class Problems extends Speller {
  readonly #found: Found[] = [];
  readonly #lineStarts = new Map<Source, number[]>();

  add({ source, offset }: Place, message: string, suggestion?: string): void {
    this.#found.push({ source, offset, message, suggestion, isUnmatched: false });
  }

  /** A selector or property that matches nothing, which a caller may take as a warning. */
  addUnmatched({ source, offset }: Place, message: string, suggestion?: string): void {
    this.#found.push({ source, offset, message, suggestion, isUnmatched: true });
  }

  lineOf(place: Place): number {
    return this.#locate(place).line;
  }

  /** Hands over the warnings, and throws if there is anything else. */
  settle(onWarning: ((problem: DefinitionProblem) => void) | undefined): void {
    const errors: DefinitionProblem[] = [];
    const seen = new Set<string>();
    this.#found.sort((a, b) => a.source.order - b.source.order || a.offset - b.offset);
    for (const found of this.#found) {
      const { source, offset, message, suggestion, isUnmatched } = found;
      if (seen.size === seen.add(`${source.order} ${offset} ${message}`).size) continue;
      const problem = {
        file: source.file,
        ...this.#locate(found),
        message,
        ...(suggestion && { suggestion }),
      };
      if (onWarning && isUnmatched) onWarning(problem);
      else errors.push(problem);
    }
    if (errors.length > 0) throw new DefinitionError(errors);
  }

  #locate({ source, offset }: Place): { line: number; column: number } {
    let starts = this.#lineStarts.get(source);
    if (!starts) {
      this.#lineStarts.set(source, (starts = [0]));
      for (let at = 0; (at = source.text.indexOf('\n', at) + 1);) starts.push(at);
    }
    const line = lastAtOrBefore(starts, offset);
    return { line: line + 1, column: offset - (starts[line] ?? 0) + 1 };
  }
}

/** The index of the last of some ascending offsets that is not past `offset`. */
export function lastAtOrBefore(offsets: readonly number[], offset: number): number {
  let [low, high] = [0, offsets.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((offsets[middle] as number) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Text from a file, as a message shows it. */
export function quote(text: string): string {
  return `'${(text.length > 60 ? `${text.slice(0, 60)}…` : text).replace(/\s+/g, ' ')}'`;
}
