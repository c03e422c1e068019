import { CommentFinder } from './comments.js';

/** A stylesheet in two copies of one length, so that offsets hold. Both stop short at anything left open. */
export interface Scanned {
  /** Comments have become spaces. */
  readonly css: string;
  /** What is escaped, quoted or in parentheses has become `?` as well, so all punctuation left is structure. */
  readonly bare: string;
  readonly unclosed?: { readonly offset: number; readonly what: string };
}

/**
 * The one place that decides what is a comment, a string and a parenthesis. A CSS tokenizer cannot be used:
 * it knows no `//` comments, and takes the `/*` in an unquoted URL for a comment.
 */
export function scan(text: string): Scanned {
  // The first choice takes in a whole URL, lest `https://x/a.png` be silently cut to `https:`.
  // A backslash does not escape the `;` that ends a line or a rule, as it may be the end of a Windows path.
  const marks = /(?<=\w):\/\/[^\s"'(){};\\]+|\/[/*]|\\(?!;[ \t]*[\n}])[^]|["'(){};:\n]/g;
  const comments = new CommentFinder(text);
  let [css, bare] = ['', ''];
  let quote: RegExpExecArray | undefined;
  const parentheses: number[] = [];

  const copyTo = (end: number) => {
    const piece = text.slice(css.length, end);
    css += piece;
    bare += piece;
  };
  const hide = (start: number, end: number, isComment = false) => {
    copyTo(start);
    css += isComment ? ' '.repeat(end - start) : text.slice(start, end);
    bare += (isComment ? ' ' : '?').repeat(end - start);
  };
  const stop = (offset: number, what: string): Scanned => {
    copyTo(parentheses[0] ?? offset);
    return { css, bare, unclosed: { offset, what } };
  };

  for (let found; (found = marks.exec(text));) {
    const { 0: mark, index } = found;
    if (quote) {
      if (mark === '\n') break;
      if (mark !== quote[0]) continue;
      if (parentheses.length === 0) hide(quote.index, index + 1);
      quote = undefined;
    } else if (mark === '"' || mark === "'") quote = found;
    else if (mark === '(') parentheses.push(index);
    else if (parentheses.length > 0) {
      if (mark === '{' || mark === '}') break;
      if (mark !== ')') continue;
      const start = parentheses.pop() as number;
      if (parentheses.length === 0) hide(start, index + 1);
    } else if (mark === '/*' || mark === '//') {
      const end = comments.endOf(index);
      if (end === Infinity) return stop(index, 'comment');
      if (end > index) hide(index, (marks.lastIndex = end), true);
    } else if (/^\\\S/.test(mark)) hide(index + 1, index + 2);
    else if (mark.startsWith(':')) comments.enterValue(index + 1);
    else if (';{}'.includes(mark)) comments.leaveValue();
  }
  if (quote) return stop(quote.index, 'quote');
  if (parentheses[0] !== undefined) return stop(parentheses[0], 'parenthesis');
  copyTo(text.length);
  return { css, bare };
}
