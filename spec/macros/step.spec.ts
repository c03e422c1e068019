import { describe, expect, it } from '@jest/globals';
import { catchError, of } from 'rxjs';
import { inject, named, pipeline, sequence, step, SubCommandPayload, token } from 'rxlegs';
import { command, setUp, throwing, watch } from '../support/commands.js';

const run = (Macro, payload?, options?) => watch(setUp().context.execute(Macro, payload, options));
const Echo = command('Echo', (payload) => payload);

class TakeNumber {
  @inject(Number) value;
  execute() {
    return this.value;
  }
}

describe('a step', () => {
  it('is new after each call', () => {
    const base = step(Echo);
    expect(
      run(
        sequence(
          base.withGuards(() => false),
          base.withInput(String),
          base,
        ),
        1,
      ).values,
    ).toEqual([[undefined, '1', 1]]);
  });

  it('has its own hooks, operators and method', () => {
    const log = [];
    class Service {
      broken(...args) {
        throw args;
      }
    }
    const recovering = step(Service)
      .withExecuteMethod('broken')
      .withHooks((n) => log.push(n))
      .withOperators(catchError((args) => of(args)));
    expect([run(sequence(recovering), 1).values, log]).toEqual([[[[1]]], [1]]);
  });

  it('gives its input to the command, the guards and the injector', () => {
    const total = step(TakeNumber)
      .withGuards((n) => n === 7)
      .withInput((order) => order.total);
    expect(run(sequence(total.withInput((cart) => cart.order)), { order: { total: 7 } }).values).toEqual([
      [7],
    ]);
  });

  it('fails if its input throws', () => {
    expect(run(sequence(step(Echo).withInput(throwing('input')))).error).toBe('input');
  });
});

describe('withPayloads', () => {
  it('reaches the step, its guards and its hooks, and no other step', () => {
    const seen = [];
    class Sees extends TakeNumber {
      approve = () => seen.push(this.value) > 0;
      hook = this.approve;
    }
    const given = step(TakeNumber).withPayloads(25).withGuards(Sees).withHooks(Sees);
    expect([run(sequence(given, TakeNumber), 1).values, seen]).toEqual([[[25, 1]], [25, 25]]);
  });

  it('adds to what enclosing runs can inject, and the nearest wins', () => {
    class TakeBoth extends TakeNumber {
      @inject(String) text;
      execute() {
        return `${this.text} ${this.value}`;
      }
    }
    const inner = sequence(TakeBoth, step(TakeBoth).withPayloads(2));
    expect(run(pipeline(step(inner).withPayloads(1)), 'outer').values).toEqual([['outer 1', 'outer 2']]);
  });

  it('is not hidden by a payload handed down unchanged, but is by a new one', () => {
    const inner = sequence(TakeNumber, pipeline(TakeNumber), pipeline(Echo, TakeNumber));
    expect(run(pipeline(step(inner).withPayloads(25)), 1).values).toEqual([[25, 25, 1]]);
    expect(run(inner, 1, { payloads: [25] }).values).toEqual([[25, 25, 1]]);
  });

  it('takes a token and a name from a SubCommandPayload', () => {
    const Greeting = token('Greeting');
    class Greet {
      @inject(Greeting) greeting;
      @inject(String) @named('user') user;
      @inject(String) payload;
      execute() {
        return [this.greeting, this.user, this.payload].join(' ');
      }
    }
    const values = [
      new SubCommandPayload('hello').ofType(Greeting),
      new SubCommandPayload('ada').withName('user'),
    ];
    expect(run(pipeline(step(Greet).withPayloads(...values)), '!').values).toEqual(['hello ada !']);
  });

  it('refuses a value that has no class', () => {
    expect(() => step(Echo).withPayloads(undefined)).toThrow('withPayloads() cannot take undefined');
  });
});

describe('a SubCommandPayload', () => {
  it('has data, a type and a name, and changes in place', () => {
    const payload = new SubCommandPayload(5);
    expect([payload.data, payload.type, payload.name]).toEqual([5, Number, '']);
    expect(payload.withName('n').ofType('key')).toBe(payload);
    expect([payload.type, payload.name, new SubCommandPayload(5, 'given').type]).toEqual([
      'key',
      'n',
      'given',
    ]);
  });

  it('throws on null', () => {
    expect(() => new SubCommandPayload(null)).toThrow('expects a value, but got null');
  });
});
