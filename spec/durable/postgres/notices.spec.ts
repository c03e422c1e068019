import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { NoticeReader, toPayloads } from '../../../src/durable/postgres/notices.js';

const notice = fc.record(
  {
    workflow: fc.string({ unit: 'binary' }),
    id: fc.tuple(fc.string({ unit: 'binary' }), fc.nat(2_000)).map(([text, times]) => text.repeat(times)),
    status: fc.constantFrom('waiting', 'failed'),
    isCancelled: fc.boolean(),
    hasKey: fc.boolean(),
  },
  { noNullPrototype: true },
);

it('notices of any length go through payloads that NOTIFY takes and does not fold', () => {
  const reader = new NoticeReader();
  const arrives = fc.property(fc.array(notice, { minLength: 1, maxLength: 4 }), (notices) => {
    const payloads = toPayloads(notices);
    expect(Math.max(...payloads.map((payload) => Buffer.byteLength(payload)))).toBeLessThan(8_000);
    expect(new Set(payloads).size).toBe(payloads.length);
    expect(payloads.flatMap((payload) => reader.read(payload))).toEqual(notices);
  });
  fc.assert(arrives, { seed: 15, numRuns: 30 });
});

it.each(['', 'hello', '2/2 "}]', '1/1 {}', '1/1 [null]'])(
  'the payload %j is unreadable, and no error',
  (payload) => {
    expect(new NoticeReader().read(payload)).toBe(undefined);
  },
);
