import fc from 'fast-check';

/** Valid inputs after a few edits. Each character stands for one byte, and `tokens` are the format's own. */
export function mutated(samples: string[], tokens: string[]): fc.Arbitrary<string> {
  const byte = fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code));
  const edit = fc.record({
    kind: fc.constantFrom('insert', 'replace', 'delete', 'repeat', 'truncate', 'splice'),
    at: fc.nat(),
    length: fc.integer({ min: 1, max: 8 }),
    text: fc.oneof(byte, fc.constantFrom(...tokens)),
    other: fc.constantFrom(...samples),
    // Now and then enough to show up a parser that takes quadratic time.
    times: fc.oneof({ weight: 50, arbitrary: fc.nat(4) }, { weight: 1, arbitrary: fc.constant(5000) }),
  });
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 6 }))
    .map(([sample, edits]) => edits.reduce(apply, sample));
}

function apply(input: string, { kind, at, length, text, other, times }): string {
  const start = at % (input.length + 1);
  const [before, part, after] = [
    input.slice(0, start),
    input.slice(start, start + length),
    input.slice(start + length),
  ];
  if (kind === 'truncate') return before;
  if (kind === 'splice') return before + other.slice(at % other.length);
  return (
    before + { insert: text + part, replace: text, delete: '', repeat: part.repeat(times) }[kind] + after
  );
}

/** Checks a property for a moment with a fixed seed or, given FUZZ_SECONDS, for that long with a new one. */
export function fuzz<T>(property: fc.IProperty<T>): void {
  const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
  if (!seconds) return fc.assert(property, { seed: 19, numRuns: 400 });
  let runs = 0;
  let slowest = 0;
  let total = 0;
  // In rounds, since fast-check keeps a record of each run.
  for (const end = Date.now() + seconds * 1000; Date.now() < end; runs += 100) {
    const before = process.cpuUsage();
    fc.assert(property, { numRuns: 100 });
    const ms = Math.round(process.cpuUsage(before).user / 1000);
    slowest = Math.max(slowest, ms);
    total += ms;
  }
  process.stdout.write(`${runs} inputs took ${total} ms of CPU, and the slowest hundred ${slowest} ms.\n`);
}
