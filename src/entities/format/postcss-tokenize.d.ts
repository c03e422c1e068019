// postcss exports its tokenizer for custom syntaxes, but ships no types for it.
declare module 'postcss/lib/tokenize' {
  type Token = readonly [type: string, text: string, ...offsets: number[]];

  export default function tokenize(
    input: { css: string },
    options: { ignoreErrors: true },
  ): { nextToken(): Token | undefined };
}
