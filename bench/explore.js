// Times `explore` on a durable workflow of 20 steps, each with an undo, on the memory engine.
import assert from 'node:assert/strict';
import { durability, durable, memoryEngine } from '../dist/durable/index.js';
import { Context, sequence } from '../dist/index.js';
import { explore } from '../dist/testing/index.js';

const STEPS = 20;
const SAMPLES = 5;

class Books {
  keys = new Set();
}

class Write {
  static inject = [Books];

  constructor(books) {
    this.books = books;
  }

  async execute(_, run) {
    this.books.keys.add(run.idempotencyKey);
    return run.idempotencyKey;
  }

  async undo(_, key) {
    this.books.keys.delete(key);
  }

  async undoPartial(_, run) {
    this.books.keys.delete(run.idempotencyKey);
  }
}

const steps = Array.from(
  { length: STEPS },
  (_, index) =>
    class extends Write {
      static label = `Write${index}`;
    },
);
const Workflow = durable('writes', sequence(...steps));

async function scenario(faults) {
  const books = new Books();
  const context = new Context().install(faults, durability(memoryEngine(), { workflows: [Workflow] }));
  context.injector.map(Books).toValue(books);
  await context.initialize();
  const results = await context.call(Workflow).catch(() => []);
  assert.equal(books.keys.size, results.length);
}

const times = [];
for (let sample = 0; sample < SAMPLES; sample++) {
  const start = performance.now();
  const { trials } = await explore(scenario);
  times.push(performance.now() - start);
  // Fail, lose, cancel, a crash with and without a cancel, and a crash in each kind of undo.
  assert.equal(trials, 1 + 7 * STEPS);
}

// A test explores once, with nothing warmed up, so the first time is the one that counts.
const median = times.toSorted((a, b) => a - b)[SAMPLES >> 1];
console.log(
  `${1 + 7 * STEPS} trials of ${STEPS} steps: ${times[0].toFixed(0)} ms at first (target: under 1,000), median ${median.toFixed(0)} ms`,
);
