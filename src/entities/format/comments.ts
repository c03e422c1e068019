const SPACES = /\s*/y;
/** A word with an extension or a further folder. It is bounded, so that a long word is read only so often. */
const PATH = /\/\/[^\s;{},]{0,200}?(?:\.[a-z]\w{0,20}|\/\w{1,200})(?=[\s;},]|$)/iy;
/** The rest of a value up to its `;` or `}`, after which comes nothing, or more of the stylesheet. */
const REST_OF_VALUE = /\/\/[^;}\n]*(?=\}|;[ \t;]*(?:$|\}|\/[/*]|[\p{L}_$-][\p{L}\d_$-]*[ \t]*:))/muy;
/** The end of one declaration or the start of a rule, and then a property. */
const LATER_VALUE = /[;{]\s*[\p{L}_$-][\p{L}\d_$-]*\s*:/u;

/**
 * Says whether a `//` or `/*` outside quotes and parentheses starts a comment. It does, unless it is in the
 * middle of a word of a value and reads better as part of a path, such as `art//box.png` or `art/*.png`.
 */
export class CommentFinder {
  readonly #text: string;
  #valueStart: number | undefined;
  #lastCommentEnd = -1;
  // These two spare a long value from being searched again for each mark in it.
  #valueEnd = -1;
  #nextClose = -1;

  constructor(text: string) {
    this.#text = text;
  }

  enterValue(offset: number): void {
    this.#valueStart ??= this.#endOfMatch(SPACES, offset);
  }

  leaveValue(): void {
    this.#valueStart = undefined;
  }

  /** Where the comment at this mark ends: `Infinity` if never, and at `start` if there is none. */
  endOf(start: number): number {
    const end = this.#text[start + 1] === '/' ? this.#endOfLine(start) : this.#endOfBlock(start);
    if (end > start) this.#lastCommentEnd = end;
    return end;
  }

  #endOfLine(start: number): number {
    const isInWord = this.#isInWord(start);
    if ((isInWord || start === this.#valueStart) && this.#endOfMatch(PATH, start)) return start;
    if (isInWord && this.#endsWithValue(start)) return start;
    const end = this.#text.indexOf('\n', start);
    return end < 0 ? this.#text.length : end;
  }

  #endsWithValue(start: number): boolean {
    if (start < this.#valueEnd) return true;
    const end = this.#endOfMatch(REST_OF_VALUE, start);
    const isOldDeclaration = /\w:\s/.test(this.#text.slice(start, end ?? start));
    if (end && !isOldDeclaration) this.#valueEnd = end;
    return start < this.#valueEnd;
  }

  #endOfBlock(start: number): number {
    const text = this.#text;
    if (this.#nextClose < start + 2) {
      const close = text.indexOf('*/', start + 2);
      this.#nextClose = close < 0 ? Infinity : close;
    }
    const close = this.#nextClose;
    if (!this.#isInWord(start)) return close + 2;
    const nextOpen = text.indexOf('/*', start + 2);
    const isAnothersEnd = close === Infinity || (nextOpen >= 0 && nextOpen < close);
    return isAnothersEnd || this.#isGlob(start, close) ? start : close + 2;
  }

  /** Whether the two marks make one glob's double star, or belong to the globs of two declarations. */
  #isGlob(start: number, close: number): boolean {
    const inner = this.#text.slice(start + 2, close);
    const closesInWord = /[^\s;}]/.test(this.#text.charAt(close + 2));
    if (inner === '') return closesInWord;
    return (closesInWord || /^\.[a-z]/.test(inner)) && LATER_VALUE.test(inner);
  }

  #isInWord(start: number): boolean {
    if (start <= (this.#valueStart ?? Infinity) || start === this.#lastCommentEnd) return false;
    return /[^\s"']/.test(this.#text.charAt(start - 1)) && /\S/.test(this.#text.charAt(start + 2));
  }

  #endOfMatch(sticky: RegExp, offset: number): number | undefined {
    sticky.lastIndex = offset;
    return sticky.test(this.#text) ? sticky.lastIndex : undefined;
  }
}
