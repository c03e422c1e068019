import { start } from './child.js';

// The compiler decides differently from one process to the next, so each contender gets several.
const PROCESSES = 5;
// Many short turns, since a shared machine changes speed from one second to the next.
const TURNS = 25;

/** Gives each contender a process, and has them take turns, so that a busy moment falls on all alike. */
async function takeTurns(rowName, samples) {
  const running = [];
  try {
    for (const name of samples.keys()) {
      const child = start('contender.js', rowName, name);
      running.push({ name, child });
      await child.answer();
    }
    for (let turn = 0; turn < TURNS; turn++) {
      for (const { name, child } of running) samples.get(name).push(await child.answer('sample'));
      running.push(running.shift());
    }
  } finally {
    await Promise.all(running.map(({ child }) => child.stop()));
  }
}

function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];
}

const rounded = (value) => Number(value.toPrecision(3));

/** Prints a row's medians, and the first contender's as a multiple of each. */
export async function compare(rowName, { title, contenders, targets }) {
  const samples = new Map(contenders.map((name) => [name, []]));
  for (let count = 0; count < PROCESSES; count++) await takeTurns(rowName, samples);

  const ours = quantile(samples.get(contenders[0]), 0.5);
  const table = {};
  for (const [name, times] of samples) {
    const ratio = ours / quantile(times, 0.5);
    table[name] = {
      'median (µs)': rounded(quantile(times, 0.5)),
      quartiles: `${rounded(quantile(times, 0.25))} to ${rounded(quantile(times, 0.75))}`,
      'rxlegs ÷ this': rounded(ratio),
      ...(name in targets && { 'at most': targets[name], met: ratio <= targets[name] }),
    };
  }
  console.log(title);
  console.table(table);
}
