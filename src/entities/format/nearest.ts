const LONGEST_NAME = 200;

/** Finds the name that a misspelt one was meant to be. */
export class Speller {
  /** Without a bound, thousands of mistakes among thousands of ids would take quadratic time. */
  #stepsLeft = 50_000_000;

  nearest(name: string, candidates: Iterable<string>): string | undefined {
    if (name.length > LONGEST_NAME) return undefined;
    const wanted = name.toLowerCase();
    let nearest: string | undefined;
    let least = Math.max(2, Math.floor(name.length / 2)) + 1;
    for (const candidate of candidates) {
      if ((this.#stepsLeft -= 10) < 0) return undefined;
      if (candidate === name || Math.abs(candidate.length - name.length) >= least) continue;
      this.#stepsLeft -= name.length * candidate.length;
      const edits = editsBetween(wanted, candidate.toLowerCase());
      if (edits < least && edits < Math.max(name.length, candidate.length)) {
        [nearest, least] = [candidate, edits];
      }
    }
    return nearest;
  }
}

/** Levenshtein distance, but swapping two neighbours, the commonest slip in typing, is one edit. */
function editsBetween(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous: number[] = [];
  for (let j = 0; j <= b.length; j++) previous.push(j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        (previous[j] as number) + 1,
        (row[j - 1] as number) + 1,
        (previous[j - 1] as number) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? (twoBack[j - 2] as number) + 1 : Infinity,
      );
    }
    [twoBack, previous] = [previous, row];
  }
  return previous[b.length] as number;
}
