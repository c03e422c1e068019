// The comparisons. A contender is a file in contenders/ that exports a function named for each row that it is in.
import assert from 'node:assert/strict';
import { Ledger, Prices, STEPS } from './work.js';

const DISPATCHES = 1000;
const CONNECTIONS = 16;
const REQUESTS_EACH = 10;
const DISPATCHERS = [
  'rxlegs',
  'rxlegs-decorated',
  'rxjs',
  'ngrx',
  'redux-observable',
  'nestjs',
  'robotlegsjs',
];

/** The contender gives `{ ledger, dispatch(id) }`. A batch dispatches in one go, then waits for every handler. */
function dispatching(steps) {
  const model = new Ledger();
  const prices = new Prices();
  for (let id = 0; id < DISPATCHES; id++) {
    for (let position = 0; position < steps; position++) model.add(prices.of(id) + position);
  }
  return async ({ ledger, dispatch }) => {
    const done = ledger.expect(DISPATCHES * steps);
    for (let id = 0; id < DISPATCHES; id++) dispatch(id);
    await done;
    assert.equal(ledger.checksum, model.checksum, 'The contender did other work than it was given.');
    return DISPATCHES;
  };
}

/** The contender gives `get(id)`, a promise of the parsed body. */
async function fetching(get) {
  const requests = CONNECTIONS * REQUESTS_EACH;
  let next = 0;
  let checksum = 0;
  async function fetchInTurn() {
    while (next < requests) {
      const { id } = await get(++next);
      checksum += id;
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, fetchInTurn));
  assert.equal(
    checksum,
    (requests * (requests + 1)) / 2,
    'The contender got other bodies than it asked for.',
  );
  return requests;
}

/**
 * `targets` holds the most that each contender named rxlegs… may take, as a multiple of a peer's time.
 * `ownTargets` replaces them for one contender.
 */
export const rows = {
  sync: {
    title: 'A dispatch to a synchronous command',
    contenders: DISPATCHERS,
    targets: { ngrx: 0.8, robotlegsjs: 0.2 },
    batch: dispatching(1),
    sampleMs: 25,
    warmUpMs: 600,
  },
  async: {
    title: 'An async command, 1,000 in flight',
    contenders: DISPATCHERS,
    targets: { ngrx: 0.15, robotlegsjs: 0.2 },
    batch: dispatching(1),
    sampleMs: 25,
    warmUpMs: 600,
  },
  sequence: {
    title: 'A sequence of ten synchronous steps',
    contenders: ['rxlegs', 'rxlegs-decorated', 'rxjs', 'redux-saga', 'effect', 'robotlegsjs'],
    targets: { rxjs: 1.4, robotlegsjs: 0.15 },
    batch: dispatching(STEPS),
    sampleMs: 25,
    warmUpMs: 600,
  },
  get: {
    title: 'A 1 kB JSON GET on loopback, 16 at a time',
    contenders: [
      'rxlegs-undici',
      'rxlegs-rest',
      'undici',
      'fetch',
      'fetch-abortable',
      'ky',
      'axios',
      'ofetch',
    ],
    targets: { fetch: 0.7, ofetch: 1, axios: 1, ky: 1 },
    // The default transport is fetch, and cannot be faster than it.
    ownTargets: { 'rxlegs-rest': { ky: 1 } },
    batch: fetching,
    sampleMs: 100,
    warmUpMs: 2000,
    needsServer: true,
  },
};
