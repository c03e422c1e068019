import { describe, expect, it, jest } from '@jest/globals';
import { Subject, throwError } from 'rxjs';
import { Context, pipeline, Signal, transaction } from 'rxlegs';
import { command, settle, setUp, throwing, watch } from '../support/commands.js';

class PlaceOrder extends Signal {}
const error = new Error('declined');
const ChargeCard = command('ChargeCard', throwing(error));

describe('a failure', () => {
  it.each([
    ['thrown', throwing(error)],
    ['rejected', () => Promise.reject(error)],
    ['emitted', () => throwError(() => error)],
  ])('that is %s never ends its mapping and never reaches a sibling', async (_, execute) => {
    const { context, commands, failures } = setUp();
    let siblings = 0;
    commands.map(PlaceOrder).toCommand(command('Broken', execute));
    commands.map(PlaceOrder).toCommand(command('Sibling', () => siblings++));
    for (let n = 0; n < 20; n++) context.signal(PlaceOrder).dispatch(n);
    await settle();
    expect([failures.length, siblings]).toEqual([20, 20]);
  });

  it.each([[error], [undefined], [0]])('goes to the caller alone, as the original %p', (thrown) => {
    const { context, failures } = setUp();
    const seen = watch(context.execute(pipeline(command('Broken', throwing(thrown)))));
    expect([seen.status, failures]).toEqual(['failed', []]);
    expect(seen.error).toBe(thrown);
  });

  it('with no caller goes to errors$, with its source and the dispatched payload', () => {
    const { context, commands, failures } = setUp();
    class Checkout extends transaction(
      pipeline(
        command('Reserve', () => 'reservation'),
        ChargeCard,
      ),
    ) {}
    commands
      .map(PlaceOrder)
      .toCommand(Checkout)
      .withOperators((source) => source);
    context.signal(PlaceOrder).dispatch('order');
    expect(failures).toEqual([{ error, source: 'PlaceOrder → Checkout → ChargeCard', payload: 'order' }]);
  });

  it("is named by a class's own label", () => {
    const { context, commands, failures } = setUp();
    class Labelled extends ChargeCard {
      static label = 'Charge the card';
    }
    class Subclass extends Labelled {}
    for (const each of [Labelled, Subclass]) commands.map(PlaceOrder).toCommand(each);
    context.signal(PlaceOrder).dispatch();
    expect(failures.map(({ source }) => source)).toEqual([
      'PlaceOrder → Charge the card',
      'PlaceOrder → Subclass',
    ]);
  });

  it('goes to the nearest context that listens, and last to the console', () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const root = new Context();
    const child = new Context({ parent: new Context({ parent: root }) });
    child.commands.map(PlaceOrder).toCommand(ChargeCard);
    const [atRoot, atChild] = [watch(root.errors$), watch(child.errors$)];
    root.signal(PlaceOrder).dispatch('child');
    atChild.leave();
    root.signal(PlaceOrder).dispatch('root');
    atRoot.leave();
    root.signal(PlaceOrder).dispatch('console');
    expect([atChild.values, atRoot.values]).toMatchObject([[{ payload: 'child' }], [{ payload: 'root' }]]);
    expect(logged.mock.calls).toEqual([['%s failed:', 'PlaceOrder → ChargeCard', error]]);
    logged.mockRestore();
  });

  it('of a trigger or of a cancelOn is reported in the same way', () => {
    const { commands, failures } = setUp();
    const [trigger, stop] = [new Subject(), new Subject()];
    commands.map(trigger).toCommand(ChargeCard).cancelOn(stop);
    trigger.error('trigger');
    stop.error('stop');
    expect(failures).toMatchObject([{ error: 'trigger', source: 'Subject → ChargeCard' }, { error: 'stop' }]);
  });
});
