import { afterEach, beforeEach, expect, it, jest } from '@jest/globals';
import fc from 'fast-check';
import { Context } from 'rxlegs';
import { durability, durable, DurableRuns, memoryEngine } from 'rxlegs/durable';
import { Item, Line, Server, tree, workflowOf } from './random-workflow.js';

const { SEED = 20261221, RUNS = 300 } = process.env;
const NAME = { workflow: 'random', id: 'only' };
const FAULTS = [
  'crash before',
  'crash after',
  'crash before',
  'crash after',
  'stop',
  'cancel',
  'fail before',
  'fail after',
];

beforeEach(() => void jest.useFakeTimers({ doNotFake: ['setImmediate', 'nextTick', 'queueMicrotask'] }));
afterEach(() => void jest.useRealTimers());

/** One run, taken to its end by one process after another. Each fault comes at a write of its own. */
class Trial {
  server = new Server();
  storage = memoryEngine();
  counts = { writes: 0, crashes: 0, stops: 0, parks: 0 };
  errors = [];
  isCancelled = false;
  process;

  constructor(
    root,
    readonly faults,
  ) {
    this.workflow = durable('random', workflowOf(this.server, root), { id: () => 'only' });
  }

  async boot() {
    const process = { line: new Line(), context: new Context(), isGone: false };
    const options = {
      workflows: [this.workflow],
      types: { Item },
      undoAttempts: 1,
      maxRecoveries: Infinity,
      stopTimeout: 1e9,
    };
    process.context.install(durability(this.#faultyEngine(process), options));
    process.context.injector.map(Line).toValue(process.line);
    process.context.errors$.subscribe(({ error }) => process.line.isDead || this.errors.push(error));
    process.runs = process.context.injector.get(DurableRuns);
    this.process = process;
    await process.context.initialize();
  }

  async finish(moves) {
    await this.boot();
    await this.process.runs.start(this.workflow, new Item(''));
    const reader = await this.storage.open({ changed() {}, claimable() {}, lost() {}, failed() {} });
    for (let turn = 0; turn < 3000; turn++) {
      await new Promise(setImmediate);
      jest.advanceTimersByTime(25);
      this.#move(turn % 5 === 4 ? 3 * turn : moves[turn % moves.length] + turn);
      if (this.process.isGone) await this.boot();
      if (this.process.isLeaving) continue;
      const { status, outcome } = await reader.get(NAME);
      if (this.wantsCancel && !this.isCancelled) this.isCancelled = await reader.cancel(NAME);
      if (status === 'parked') await this.#mend(outcome, reader);
      else if (status !== 'running' && status !== 'waiting') {
        while (this.server.pending.size > 0) this.#move(0);
        this.process.context.destroy().catch((error) => this.errors.push(error));
        await reader.close();
        return status;
      }
    }
    throw new Error('The run never ended.');
  }

  /** Only these two may park a run here. */
  async #mend(reason, reader) {
    const wasInDoubt = reason.includes('in flight at a crash');
    if (wasInDoubt) expect(this.counts.crashes + this.counts.stops + this.counts.parks).toBeGreaterThan(0);
    else expect(reason).toMatch('undo refused');
    this.server.isRefusing &&= !wasInDoubt;
    this.counts.parks++;
    await reader.retry(NAME);
  }

  #move(move) {
    const { pending, timeouts } = this.server;
    if (move % 23 === 1 && this.server.isRefusing) timeouts.next();
    if (move % 3 !== 0) return;
    const request = [...pending][(move / 3) % pending.size];
    pending.delete(request);
    request?.end();
  }

  #faultyEngine(process) {
    const leave = () => {
      process.isLeaving = true;
      process.context.destroy().then(
        () => (process.isGone = true),
        (error) => this.errors.push(error),
      );
    };
    const crash = async (connection) => {
      this.counts.crashes++;
      process.line.isDead = process.isLeaving = true;
      // Of the requests in flight, every other one still reaches the server.
      [...this.server.pending].forEach((request, index) => {
        this.server.pending.delete(request);
        if (index % 2 === this.counts.writes % 2) request.end();
      });
      await connection.close();
      leave();
      return false;
    };
    const write = async (connection, work) => {
      if (process.line.isDead) return false;
      const fault = this.faults.get(this.counts.writes++);
      if (fault === 'stop') this.counts.stops++;
      if (fault === 'stop') leave();
      if (fault === 'cancel') this.wantsCancel = true;
      if (fault === 'crash before') return crash(connection);
      if (fault === 'fail before') throw new Error('storage failed');
      const result = await work();
      if (fault === 'fail after') throw new Error('storage failed');
      return fault === 'crash after' ? crash(connection) : result;
    };
    const open = async (listener) => {
      const connection = await this.storage.open(listener);
      const faulty = (claim) => ({
        run: claim.run,
        records: claim.records,
        isTakeover: claim.isTakeover,
        save: (progress) => write(connection, () => claim.save(progress)),
        end: (ending) => write(connection, () => claim.end(ending)),
        release: async () => !process.line.isDead && claim.release(),
      });
      const claim = async (...args) =>
        process.line.isDead ? [] : (await connection.claim(...args)).map(faulty);
      const get = async (name) => (process.line.isDead ? undefined : connection.get(name));
      const close = async () => process.line.isDead || connection.close();
      return new Proxy(connection, {
        get: (_, key) => ({ claim, get, close })[key] ?? connection[key]?.bind(connection),
      });
    };
    return { name: 'faulty', open };
  }
}

it('in a random workflow that crashes, stops, is cancelled and loses its storage, each effect happens once, and is undone unless it counts', async () => {
  const seen = new Set();
  const faults = fc.array(fc.tuple(fc.nat(24), fc.constantFrom(...FAULTS)), { maxLength: 7 });
  const moves = fc.array(fc.nat(1000), { minLength: 5, maxLength: 20 });
  const roots = fc
    .array(tree, { minLength: 1, maxLength: 3 })
    .map((children) => ({ kind: 'sequence', children }));
  const property = fc.asyncProperty(roots, faults, moves, async (root, faults, moves) => {
    const trial = new Trial(root, new Map(faults));
    const status = await trial.finish(moves);
    const { requests, caught, wrongUndos } = trial.server;
    const { crashes, stops, parks } = trial.counts;
    seen.add(status).add(parks > 0 && 'parked');

    const all = [...requests.values()];
    const keysOfSteps = all.map(({ leaf, path }) => `${leaf.id} ${path}`);
    expect(keysOfSteps).toEqual([...new Set(keysOfSteps)]);
    expect(wrongUndos).toEqual([]);
    if (status === 'cancelled') expect(trial.isCancelled).toBe(true);

    for (const { leaf, path, calls, undoCalls, hasActed, isUndone } of all) {
      const wasCaught = caught.some((each) => leaf.scopes.includes(each.id) && path.startsWith(each.path));
      const mustBeUndone = leaf.methods !== 'none' && (status !== 'succeeded' || wasCaught);
      if (hasActed) expect({ leaf, path, isUndone }).toEqual({ leaf, path, isUndone: mustBeUndone });
      // Only a crash repeats what is in flight, and a stop repeats only a step that it caught between attempts.
      const repeats = crashes + parks + (leaf.operators === 'none' ? 0 : stops);
      expect(calls).toBeLessThanOrEqual((leaf.operators.endsWith('retry') ? 2 : 1) * (1 + repeats));
      expect(undoCalls).toBeLessThanOrEqual(1 + leaf.undoRefusals + crashes);
    }
    const isExpected = ({ name, message }) =>
      /^(Parked|AbandonedStep)Error$/.test(name) || /^(refused|timed out|storage failed)$/.test(message);
    expect(trial.errors.filter((error) => !isExpected(error))).toEqual([]);
  });
  await fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS) });
  expect([...seen].filter(Boolean).sort()).toEqual(['cancelled', 'failed', 'parked', 'succeeded']);
}, 600_000);
