import { expectTypeOf } from 'expect-type';
import { of } from 'rxjs';
import { Context, sequence, Signal, type RunScope } from 'rxlegs';
import {
  dispatched,
  explore,
  fakeRun,
  InjectedFault,
  stub,
  type ExplorationError,
  type Fault,
} from 'rxlegs/testing';

class ChargeCard {
  constructor(private readonly bank: { charge(amount: number): Promise<{ id: string }> }) {}
  execute(amount: number, _run: RunScope) {
    return this.bank.charge(amount);
  }
}
class Log {
  execute(_line: string) {}
}
class Saved extends Signal<{ id: string }, boolean> {}

const context = new Context();

const charge = stub(context, ChargeCard, (amount, run) => ({
  id: `${run.idempotencyKey} ${amount.toFixed()}`,
}));
expectTypeOf(charge.calls).toEqualTypeOf<number[]>();
expectTypeOf(charge.undone).toEqualTypeOf<number[]>();
stub(context, ChargeCard);
stub(context, ChargeCard, () => Promise.resolve({ id: 'c1' }));
stub(context, ChargeCard, () => of({ id: 'c1' }));
stub(context, Log, async () => {});
expectTypeOf(stub(context, sequence(Log)).calls).toEqualTypeOf<string[]>();
// @ts-expect-error The result is not the command's.
stub(context, ChargeCard, () => 'c1');
// @ts-expect-error The payload is not the command's.
stub(context, ChargeCard, (id: string) => ({ id }));

expectTypeOf(dispatched(context, Saved)).toEqualTypeOf<{ id: string }[]>();
// @ts-expect-error It is no signal.
dispatched(context, Log);

expectTypeOf(fakeRun({ idempotencyKey: 'k1' })).toEqualTypeOf<RunScope>();
// @ts-expect-error A run has no such member.
fakeRun({ key: 'k1' });

const explored = explore((faults) => context.install(faults), {
  faults: ['lose'],
  steps: [ChargeCard, 'Log'],
});
expectTypeOf(explored).resolves.toEqualTypeOf<{ trials: number }>();
// @ts-expect-error There is no such fault.
void explore(() => {}, { faults: ['hang'] });
expectTypeOf<ExplorationError['findings'][number]['fault']>().toEqualTypeOf<Fault>();
declare const thrown: unknown;
if (thrown instanceof InjectedFault) expectTypeOf(thrown).toEqualTypeOf<InjectedFault>();
