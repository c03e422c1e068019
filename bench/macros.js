// Shows that a transaction runs and rolls back in linear time: ten times the steps cost about the same per step.
import assert from 'node:assert/strict';
import { lastValueFrom } from 'rxjs';
import { Context, forEach, SequenceMacro, transaction } from '../dist/index.js';

const SIZES = [10_000, 100_000];
const SAMPLES = 5;

/** A stack, so that a step that is undone twice, out of turn or never leaves it wrong. */
class Shelf {
  items = [];
  fullAt = 0;
}

class Put {
  static inject = [Shelf];

  constructor(shelf) {
    this.shelf = shelf;
  }

  execute() {
    return this.shelf.items.push(this);
  }

  undo() {
    assert.ok(this.shelf.items.pop() === this);
  }
}

class PutLater extends Put {
  async execute() {
    return super.execute();
  }

  async undo() {
    super.undo();
  }
}

class Full extends Error {}

class Refuse extends Put {
  execute(items) {
    assert.equal(this.shelf.items.length, items.length);
    this.shelf.fullAt = performance.now();
    throw new Full();
  }
}

/** A transaction whose last step fails. `stepsFor` gives the steps before it. */
function failingAfter(stepsFor) {
  class Fill extends SequenceMacro {
    prepare(items) {
      for (const step of stepsFor(items)) this.add(step);
      this.add(Refuse);
    }
  }
  return transaction(Fill);
}

const macros = {
  'sequence, synchronous': failingAfter((items) => items.map(() => Put)),
  'sequence, async': failingAfter((items) => items.map(() => PutLater)),
  'forEach, synchronous': failingAfter(() => [forEach(Put)]),
  'forEach, async, 16 at a time': failingAfter(() => [forEach(PutLater, { limit: 16 })]),
};

const context = new Context();
const shelf = new Shelf();
context.injector.map(Shelf).toValue(shelf);

async function sample(macro, size) {
  const items = Array.from({ length: size }, (_, index) => index);
  const began = performance.now();
  await assert.rejects(lastValueFrom(context.execute(macro, items)), Full);
  const ended = performance.now();
  assert.equal(shelf.items.length, 0);
  return { run: shelf.fullAt - began, rollback: ended - shelf.fullAt, both: ended - began };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const table = {};
for (const [name, macro] of Object.entries(macros)) {
  await sample(macro, SIZES[1]);
  const samples = SIZES.map(() => []);
  for (let count = 0; count < SAMPLES; count++) {
    for (const [at, size] of SIZES.entries()) samples[at].push(await sample(macro, size));
  }
  for (const phase of ['run', 'rollback', 'both']) {
    const [few, many] = samples.map((each) => median(each.map((times) => times[phase])));
    table[`${name}: ${phase}`] = {
      '10,000 steps (ms)': Number(few.toFixed(1)),
      '100,000 steps (ms)': Number(many.toFixed(1)),
      ratio: Number((many / few).toFixed(1)),
    };
  }
}
console.log('A transaction whose last step fails. Linear time gives a ratio near 10, quadratic near 100');
console.table(table);
