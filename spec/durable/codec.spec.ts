import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { TimeoutError } from 'rxjs';
import * as core from 'rxlegs';
import * as rest from 'rxlegs/rest';
import { Codec } from '../../src/durable/codec/codec.js';

class User {
  constructor(name) {
    this.name = name;
  }
  greet() {
    return `Hello, ${this.name}`;
  }
}
class Admin extends User {}
class CardDeclined extends Error {
  name = 'CardDeclined';
  code = 51;
}
const Tenant = core.token('Tenant');
const codec = new Codec({ User, CardDeclined, Tenant });
const copy = (value) => codec.decode(codec.encode(value));

describe('a value', () => {
  it('comes back equal, as text that any database holds, or is refused for a __proto__ key', () => {
    const all = { withBigInt: true, withDate: true, withMap: true, withSet: true, withSparseArray: true };
    const odd = fc.string({ unit: fc.constantFrom('\0', '\ud800', '\udfff', '"', '\\', '🦵', '@rxlegs') });
    fc.assert(
      fc.property(fc.tuple(fc.anything({ ...all, withTypedArray: true }), odd), (value) => {
        let text;
        try {
          text = codec.encode(value);
        } catch (error) {
          return expect(error.message).toMatch(/__proto__/);
        }
        expect(fc.stringify(codec.decode(text))).toBe(fc.stringify(value));
        expect(text.isWellFormed() && !text.includes('\0')).toBe(true);
      }),
      { seed: 14, numRuns: 500 },
    );
  });

  it('keeps a listed class and a token, in a cycle too', () => {
    const ada = new User('Ada');
    Object.assign(ada, {
      friends: [Object.assign(new User('Bob'), { friend: ada })],
      tenant: Tenant,
      type: User,
    });
    const back = copy(ada);
    expect([back.greet(), back.friends[0].greet()]).toEqual(['Hello, Ada', 'Hello, Bob']);
    expect(back.friends[0].friend).toBe(back);
    expect([back.tenant, back.type]).toEqual([Tenant, User]);
    expect(Object.keys(back)).toEqual(Object.keys(ada));
  });

  it.each([
    [{ a: [1, new Admin()] }, 'value.a[1]: it is an instance of Admin. List Admin in durability({ types }).'],
    [{ photo: new Blob(['a']) }, 'value.photo: it is an instance of Blob. Pass its content instead'],
    [new User(() => {}), 'value.name: it is a function.'],
    [new Map([['k', Promise.resolve()]]), 'value.get("k"): it is a Promise or thenable.'],
    [{ id: Symbol('Shop') }, 'value.id: it is the symbol Shop. List a token in durability({ types }).'],
    [JSON.parse('{"a":{"__proto__":1}}'), 'value.a: it is an object with __proto__ keys.'],
  ])('that cannot be stored is refused with its path: %#', (value, message) => {
    expect(() => codec.encode(value)).toThrow(`Cannot store ${message}`);
  });

  it('may take 16 MiB, counted in bytes', () => {
    const limit = 16 * 1024 * 1024;
    expect(copy('a'.repeat(limit - 4))).toHaveLength(limit - 4);
    expect(() => codec.encode('a'.repeat(limit))).toThrow('over 16 MiB');
    expect(() => codec.encode('é'.repeat(limit / 2))).toThrow('over 16 MiB');
  });

  it('whose class is no longer listed is an error that names it, but can still be shown', () => {
    const text = codec.encode([new User('Ada')]);
    expect(() => new Codec().decode(text)).toThrow('needs User, which is not in durability({ types })');
    expect(new Codec().decodeLeniently(text)).toEqual([{ name: 'Ada' }]);
  });

  it('is the same as another whatever the order of its fields and what it shares', () => {
    const same = (a, b) => codec.isSame(codec.encode(a), codec.encode(b));
    const shared = { n: 1 };
    const [loop, other] = [{ a: 1 }, {}];
    loop.self = loop;
    Object.assign(other, { self: other, a: 1 });
    expect(same({ a: 1, b: new Set([shared, { n: 1 }]) }, { b: new Set([{ n: 1 }, { n: 1 }]), a: 1 })).toBe(
      true,
    );
    expect([same([shared, shared], [{ n: 1 }, { n: 1 }]), same(loop, other)]).toEqual([true, true]);
    expect(same([new Error('a')], [new Error('a')])).toBe(true);
    for (const [a, b] of [
      [new Error('a'), new Error('b')],
      [{ stack: 'a' }, { stack: 'b' }],
      [{ a: 1 }, { a: '1' }],
      [{ a: undefined }, { b: undefined }],
      [new Date(1), new Date(2)],
      [new User('Ada'), { name: 'Ada' }],
      [new Map([[1, 2]]), new Map([[1, 3]])],
      [Uint8Array.of(1), Uint8Array.of(2)],
      [[1], [1, 2]],
    ])
      expect(same(a, b)).toBe(false);
  });
});

describe('an error', () => {
  it('keeps its name, message, stack, cause and storable fields', () => {
    const error = Object.assign(
      new (class Odd extends RangeError {})('no', { cause: new CardDeclined('why') }),
      {
        name: 'Odd',
        at: new Date(5),
        socket: new Admin(),
        body: 'x'.repeat(17 * 1024 * 1024),
      },
    );
    const back = copy(error);
    expect(back).toBeInstanceOf(RangeError);
    expect([back.message, back.stack, { ...back }]).toEqual([
      'no',
      error.stack,
      { name: 'Odd', at: new Date(5) },
    ]);
    expect(back.cause).toBeInstanceOf(CardDeclined);
    expect(back.cause).toMatchObject({ name: 'CardDeclined', message: 'why', code: 51 });
  });

  it('survives a cycle, a long chain and a cause that cannot be stored', () => {
    const loop = new CardDeclined('loop');
    loop.cause = { request: { error: loop } };
    const back = copy(loop);
    expect(back.cause.request.error).toBe(back);
    expect(back).toBeInstanceOf(CardDeclined);
    let chain = new Error('root', { cause: new Admin() });
    for (let depth = 0; depth < 60; depth++) chain = new Error('link', { cause: chain });
    for (chain = copy(chain); chain.message === 'link';) chain = chain.cause;
    expect(chain.cause).toBe('an instance of Admin');
  });

  it("of Node's, the platform's or RxJS's is still what it was", () => {
    let missing;
    try {
      readFileSync('no such file');
    } catch (error) {
      missing = error;
    }
    expect(copy(missing)).toMatchObject({ code: 'ENOENT', message: missing.message });
    expect(copy(new DOMException('stop', 'AbortError'))).toMatchObject({ name: 'AbortError', code: 20 });
    expect(copy(new TimeoutError())).toBeInstanceOf(TimeoutError);
    expect(copy(new AggregateError([new TypeError('a')])).errors[0]).toBeInstanceOf(TypeError);
  });

  // A WiringError comes from verify(), never from a run.
  const ofRuns = Object.entries({ ...core, ...rest }).filter(
    ([name, type]) => type.prototype instanceof Error && name !== 'WiringError',
  );
  it.each(ofRuns)('of the class %s keeps it', (_name, type) => {
    const error = Object.setPrototypeOf(new Error('m'), type.prototype);
    expect(Object.getPrototypeOf(copy(error))).toBe(type.prototype);
  });

  it('of HTTP keeps its status, problem and headers, but no cookie', () => {
    const headers = new Headers({ 'content-type': 'application/problem+json', 'set-cookie': 'secret' });
    const text = codec.encode(
      new rest.HttpError('no', { status: 402, headers, body: { title: 'Declined' } }),
    );
    const back = codec.decode(text);
    expect([back.status, back.problem.title]).toEqual([402, 'Declined']);
    expect(back.headers.get('content-type')).toBe('application/problem+json');
    expect(text).not.toContain('secret');
  });

  it('of injection can still be given a longer path', () => {
    const back = copy(new core.InjectionError('Nothing is mapped for Mailer', 'Map it.', ['Mailer']));
    expect(core.InjectionError.via(back, 'Outbox').path).toEqual(['Outbox', 'Mailer']);
  });

  it('is stored as a failure even if what was thrown cannot be', () => {
    expect(codec.decode(codec.encodeFailure(new Admin())).message).toBe('an instance of Admin');
    expect(codec.decode(codec.encodeFailure('text'))).toBe('text');
  });
});

it.each([Blob, File, FormData, Response, Date, Array, Uint8Array, class Bytes extends Uint8Array {}])(
  'types refuses %p, whose instances would come back empty',
  (Type) => {
    expect(() => new Codec({ Type })).toThrow('is not stored by its fields');
  },
);

it("types takes a user's class that has a tag, and one that extends DOMException", () => {
  class Money {
    cents = 5;
    get [Symbol.toStringTag]() {
      return 'Money';
    }
  }
  class Aborted extends DOMException {}
  const own = new Codec({ Money, Aborted });
  expect(own.decode(own.encode([new Money(), new Aborted()]))).toEqual([new Money(), expect.any(Aborted)]);
});

it('types must be classes that are stored by their fields, or tokens', () => {
  expect(() => new Codec([User])).toThrow('by name, such as { User }');
  expect(() => new Codec({ User: undefined })).toThrow('circular import');
  expect(() => new Codec({ Cart: class extends Map {} })).toThrow('a Map is not stored by its fields');
});
