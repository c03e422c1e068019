/** CSS in which comments have become spaces, so that offsets hold. It stops short at anything left open. */
export interface Uncommented {
  readonly css: string;
  readonly unclosed?: { readonly offset: number; readonly what: string };
}

/** CSS has no `//` comments, so a tokenizer would read the quotes and braces in one. */
export function blankComments(text: string): Uncommented {
  // The second choice takes in a whole URL, lest `https://x/a.png` be silently cut to `https:`.
  const marks = /\/\*|(?<=\w):\/\/[^\s"'(){};\\]+|\/\/|\\[^]|["'(){}\n]/g;
  const pieces: string[] = [];
  const parentheses: number[] = [];
  let copied = 0;
  let quote: RegExpExecArray | undefined;
  const stop = (offset: number, what: string) => ({
    css: (pieces.join('') + text.slice(copied)).slice(0, offset),
    unclosed: { offset, what },
  });

  for (let found; (found = marks.exec(text));) {
    const { 0: mark, index } = found;
    if (quote) {
      if (mark === '\n') break;
      if (mark === quote[0]) quote = undefined;
    } else if (mark === '"' || mark === "'") quote = found;
    else if (mark === '(') parentheses.push(index);
    else if (mark === ')') parentheses.pop();
    else if (parentheses.length > 0) {
      if (mark === '{' || mark === '}') break;
    } else if (mark === '/*' || mark === '//') {
      const close = text.indexOf(mark === '/*' ? '*/' : '\n', index + 2);
      if (close < 0 && mark === '/*') return stop(index, 'comment');
      const end = close < 0 ? text.length : close + (mark === '/*' ? 2 : 0);
      pieces.push(text.slice(copied, index), ' '.repeat(end - index));
      copied = marks.lastIndex = end;
    }
  }
  if (quote) return stop(quote.index, 'quote');
  if (parentheses[0] !== undefined) return stop(parentheses[0], 'parenthesis');
  return { css: pieces.join('') + text.slice(copied) };
}
