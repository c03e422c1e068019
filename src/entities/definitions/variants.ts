/** Splits an id such as `bus12` into a random and a number. Variants are never listed, as there may be many. */
export function variantOf<R extends { readonly count: number }>(
  id: string,
  randomOf: (id: string) => R | undefined,
): { random: R; number: number } | undefined {
  const digits = /\d*$/.exec(id.slice(-16))?.[0].length ?? 0;
  for (let length = 1; length <= digits; length++) {
    const suffix = id.slice(-length);
    const random = suffix.startsWith('0') ? undefined : randomOf(id.slice(0, -length));
    if (random && Number(suffix) <= random.count) return { random, number: Number(suffix) };
  }
  return undefined;
}
