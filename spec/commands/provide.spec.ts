import { describe, expect, it } from '@jest/globals';
import {
  CommandHistory,
  forEach,
  macro,
  pipeline,
  provide,
  sequence,
  Signal,
  step,
  token,
  undoable,
} from 'rxlegs';
import { command, setUp } from '../support/commands.js';

class User {
  constructor(readonly name) {}
}
const [ann, bob, cy] = ['ann', 'bob', 'cy'].map((name) => new User(name));
const LoadBob = command('LoadBob', () => bob);
const reading = (id) =>
  class Read {
    static inject = [id];
    constructor(readonly value) {}
    execute = () => this.value;
  };
const Who = reading(User);

describe('a provided value', () => {
  it.each([
    ['a result', pipeline(LoadBob, Who), undefined],
    ['an item', forEach(Who), [bob]],
    ['withInput', sequence(step(Who).withInput(() => bob)), undefined],
    ['withPayloads', sequence(step(Who).withPayloads(bob)), undefined],
    ['the payload of a macro function', macro((_, run) => run(Who, bob)), undefined],
  ])('is not hidden by %s, as a plain one is', async (_, Command, payload) => {
    const who = async (value) => [await setUp().context.call(Command, payload, { payloads: [value] })].flat();
    expect([await who(provide(User, ann)), await who(ann)]).toEqual([[ann], [bob]]);
  });

  it('works in withPayloads, where the nearest provided one wins', async () => {
    const inner = step(pipeline(LoadBob, Who)).withPayloads(provide(User, cy));
    const result = setUp().context.call(sequence(inner, Who), bob, { payloads: [provide(User, ann)] });
    expect(await result).toEqual([cy, ann]);
  });

  it.each([0, '', false, null, undefined])('may be %p, under a token', async (value) => {
    const [{ context, injector }, TENANT] = [setUp(), token('Tenant')];
    injector.map(TENANT).toValue('mapped');
    expect(await context.call(reading(TENANT), {}, { payloads: [provide(TENANT, value)] })).toBe(value);
  });

  it('reaches guards and hooks, and no other call', async () => {
    const [{ commands }, signal, seen] = [setUp(), new Signal(), []];
    class Look extends Who {
      approve = () => seen.push(this.value);
      hook = this.approve;
    }
    commands.map(signal).toCommand(Who).withGuards(Look).withHooks(Look);
    await signal.call(bob, { payloads: [provide(User, ann)] });
    await signal.call(bob);
    expect(seen).toEqual([ann, ann, bob, bob]);
  });

  it('is there again for a redo', async () => {
    const [{ context, injector }, seen] = [setUp(), []];
    class Edit extends Who {
      execute = () => seen.push(this.value);
      undo() {}
    }
    await context.call(undoable(Edit), bob, { payloads: [provide(User, ann)] });
    await injector.get(CommandHistory).undo();
    await injector.get(CommandHistory).redo();
    expect(seen).toEqual([ann, ann]);
  });

  it('satisfies verify, in withPayloads or as a listed token', () => {
    const [{ context, commands }, TENANT] = [setUp(), token('Tenant')];
    commands.map(new Signal()).toCommand(sequence(step(reading(TENANT)).withPayloads(provide(TENANT, 'a'))));
    context.verify();
    commands.map(new Signal()).toCommand(reading(TENANT));
    expect(() => context.verify()).toThrow(/Tenant/);
    context.verify({ payloads: [TENANT] });
  });

  it('needs a class or a token', () => {
    expect(() => provide(undefined, ann)).toThrow(/provide\(\)/);
  });
});
