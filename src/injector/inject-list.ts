import type { Identifier, Name, ValueOf } from './identifier.js';

/** An entry of a static `inject` list or of `@injectMethod`. */
export type Dependency = Identifier | { id: Identifier; name?: Name; optional?: boolean };

/** Intersected with an argument's type, it makes the compiler print `Sentence`. */
export interface Mistake<Sentence extends string, Detail = unknown> {
  /** For the compiler only. No argument has it, which is what makes the error. */
  readonly mistake: [Sentence, Detail];
}

// An identifier without a type gives `never`, which fits any parameter.
type Injected<D> = D extends abstract new (...args: never[]) => unknown
  ? ValueOf<D, never>
  : D extends { id: infer I }
    ? ValueOf<I, never> | (D extends { optional: true } ? undefined : never)
    : ValueOf<D, never>;

type Arguments<List extends readonly unknown[]> = { -readonly [K in keyof List]: Injected<List[K]> };

/** `unknown` if the class's static `inject` list fits its constructor, and a {@link Mistake} if not. */
export type Buildable<C> = C extends { inject: infer List extends readonly unknown[] } & (abstract new (
  ...args: infer Parameters
) => unknown)
  ? number extends List['length']
    ? unknown
    : Arguments<List> extends Parameters
      ? unknown
      : Mistake<
          'The static inject list does not fit the constructor',
          { injected: Arguments<List>; expected: Parameters }
        >
  : unknown;
