import { describe, expect, it } from '@jest/globals';
import { execute, inject, payload, Signal } from 'rxlegs';
import { setUp, watch } from '../support/commands.js';

class Go extends Signal {}

class Service {
  @execute() submit(...args) {
    return args;
  }
  other(...args) {
    return ['other', ...args];
  }
}

class Login {
  @payload() user = 'ada';
  @payload() get attempts() {
    return 3;
  }
  @payload() remember() {
    return true;
  }
  untagged = 'no';
}

const resultOf = (Command, given) => watch(setUp().context.execute(Command, given)).values[0];

describe('@execute()', () => {
  it('marks the method to call, which gets an untagged payload and nothing more', () => {
    expect(resultOf(Service, { id: 1 })).toEqual([{ id: 1 }]);
  });

  it('is inherited, and a subclass may mark another method', () => {
    class Heir extends Service {}
    class Rebel extends Service {
      @execute() own() {
        return 'own';
      }
    }
    expect([resultOf(Heir, 1), resultOf(Rebel, 1), resultOf(Service, 1)]).toEqual([[1], 'own', [1]]);
  });

  it('twice on one class is an error', () => {
    expect(() => {
      class Twice {
        @execute() a() {}
        @execute() b() {}
      }
      return Twice;
    }).toThrow('Twice has @execute() on both a and b');
  });

  it('is overruled by withExecuteMethod', () => {
    const { context, commands } = setUp();
    commands.map(Go).toCommand(Service).withExecuteMethod('other');
    expect(watch(context.signal(Go).request(new Login())).values).toEqual([['other', 'ada', 3, true]]);
  });

  it('or some other way to a method is needed', () => {
    const { context, commands } = setUp();
    commands.map(Go).toCommand(Service).withExecuteMethod('sumbit');
    expect(watch(context.signal(Go).request()).error.message).toMatch('Service has no method sumbit()');
    expect(watch(context.execute(class Idle {})).error.message).toMatch('Idle has no method to call');
  });
});

describe('@payload()', () => {
  it('passes fields, getters and methods as they are declared', () => {
    expect(resultOf(Service, new Login())).toEqual(['ada', 3, true]);
  });

  it('passes values by their order first, and is inherited', () => {
    class Ordered extends Login {
      @payload({ order: 2 }) second = 'second';
      @payload({ order: 1 }) first = 'first';
    }
    expect(resultOf(Service, new Ordered())).toEqual(['first', 'second', 'ada', 3, true]);
    expect(resultOf(Service, new Login())).toHaveLength(3);
  });

  it('makes the values injectable by class, while execute still gets the payload', () => {
    class Greet {
      @inject(String) user;
      @inject(Login) login;
      execute(login) {
        return [this.user, login === this.login];
      }
    }
    expect(resultOf(Greet, new Login())).toEqual(['ada', true]);
  });

  it('cannot mark a method that takes arguments', () => {
    expect(() => {
      class Bad {
        @payload() get(_key) {}
      }
      return Bad;
    }).toThrow('cannot mark Bad.get, which takes arguments');
  });
});
