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

/** Prints a row's medians, then those of each contender named rxlegs… as a multiple of every peer's. */
export async function compare(rowName, { title, contenders, targets, ownTargets = {} }) {
  const samples = new Map(contenders.map((name) => [name, []]));
  for (let count = 0; count < PROCESSES; count++) await takeTurns(rowName, samples);

  const at = (name, share) => quantile(samples.get(name), share);
  const tableOf = (names, row) => Object.fromEntries(names.map((name) => [name, row(name)]));
  console.log(title);
  console.table(
    tableOf(contenders, (name) => ({
      'median (µs)': rounded(at(name, 0.5)),
      quartiles: `${rounded(at(name, 0.25))} to ${rounded(at(name, 0.75))}`,
    })),
  );

  const isOurs = (name) => name.startsWith('rxlegs');
  const peers = contenders.filter((name) => !isOurs(name));
  for (const ours of contenders.filter(isOurs)) {
    const most = ownTargets[ours] ?? targets;
    console.table(
      tableOf(peers, (peer) => {
        const ratio = at(ours, 0.5) / at(peer, 0.5);
        return {
          [`${ours} ÷ this`]: rounded(ratio),
          ...(peer in most && { 'at most': most[peer], met: ratio <= most[peer] }),
        };
      }),
    );
  }
}
