import { describe, expect, it } from '@jest/globals';
import { Injector, labelAll } from 'rxlegs';
import { needing } from './support.js';

describe('labelAll', () => {
  it('names minified classes in errors', () => {
    const Mailer = needing('a');
    const SendReceipt = needing('b', Mailer);
    labelAll({ Mailer, SendReceipt });
    expect(() => new Injector().instantiate(SendReceipt)).toThrow(
      'Nothing is mapped for Mailer (SendReceipt → Mailer)',
    );
  });

  it("keeps a class's own label, but not an inherited one", () => {
    class Base {
      static get label() {
        return 'Kept';
      }
    }
    class Heir extends Base {}
    labelAll({ Base, Heir, Alias: Heir });
    expect([Base.label, Heir.label]).toEqual(['Kept', 'Heir']);
  });

  it('takes a module namespace, and skips what is no class', async () => {
    const module = await import(
      `data:text/javascript,${encodeURIComponent(`
        class a {} function b() {} function c() {} c.prototype.execute = () => {};
        export { a as Ship, a as default, b as helper, c as Compiled };
        export const arrow = () => {}, settings = {}, none = null, Frozen = Object.freeze(class {});
        export function* rows() {}`)}`
    );
    labelAll(module);
    const labels = Object.values(module).map((value) => value?.label);
    expect(labels.filter(Boolean)).toEqual(['Compiled', 'Ship', 'Ship']);
  });

  it.each([[undefined], [class {}], [[class {}]]])('refuses %p, which holds no names', (classes) => {
    expect(() => labelAll(classes)).toThrow('labelAll() expects classes by name, such as { PlaceOrder }');
  });
});
