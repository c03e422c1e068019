import { inspect } from 'node:util';
import { describe, expect, it } from '@jest/globals';
import { postgresEngine } from 'rxlegs/durable/postgres';

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

describe('the URL of postgresEngine', () => {
  it.each([
    ['postgres://shop:secret@db:5433/orders', 'db:5433/orders'],
    ['postgresql://shop:sec@ret@db/orders?sslmode=require\n', 'db/orders'],
    ['postgres://db/orders?user=a@b&password=secret', 'db/orders'],
    ['postgres://shop:secret@[::1]:5432/orders', '[::1]:5432/orders'],
    ['postgres://shop:secret@/orders?host=/run/postgresql', '/orders'],
  ])('%j gives the engine a name with no password', (url, place) => {
    const engine = postgresEngine(url);
    expect(engine.name).toBe(`PostgreSQL at ${place}`);
    expect(inspect(engine, { depth: 9, showHidden: true })).not.toMatch(/sec@?ret/);
  });

  it.each([
    [undefined, 'is undefined'],
    [{ password: 'secret' }, 'is not a string'],
    [' ', 'is empty'],
    ['mysql://shop:secret@db/orders', 'does not start with postgres://'],
    ['host=db password=secret', 'does not start with postgres://'],
    ['postgres://shop:12/secret@db/orders', 'encodeURIComponent'],
    ['postgres://shop:12#secret@db/orders', 'encodeURIComponent'],
    ['postgres://shop:12?secret@db/orders', 'encodeURIComponent'],
    ['postgres://shop:12/secret?x@db/orders', 'encodeURIComponent'],
    ['postgres://shop:secret/orders', 'one valid host and port'],
    ['postgres://shop:secret@a:1,b:2/orders', 'one valid host and port'],
    ['postgres://db/orders&password=secret', 'no ? before its parameters'],
  ])('%j is refused without being quoted', (url, fault) => {
    const error = thrownBy(() => postgresEngine(url));
    expect(error.message).toContain(fault);
    expect([error.message, Object.keys(error), error.cause]).toEqual([
      expect.not.stringContaining('secret'),
      [],
      undefined,
    ]);
  });
});

describe('the schema of postgresEngine', () => {
  it.each([
    ['shop', 'postgresEngine() expects options such as { schema }'],
    [{ shema: 'shop' }, "postgresEngine() has no option 'shema'"],
  ])('is not taken for the default when it is given as %j', (options, message) => {
    expect(() => postgresEngine('postgres://db/orders', options)).toThrow(message);
  });

  it.each(['', 'a"; drop schema public; --', "a'b", 'a$$b', 'a.b', 'a\n', 'x'.repeat(51), null, 1])(
    '%j is refused',
    (schema) => {
      expect(() => postgresEngine('postgres://db/orders', { schema })).toThrow('cannot use the schema');
    },
  );
});
