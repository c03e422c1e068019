import { expectTypeOf } from 'expect-type';
import { Container, LazyServiceIdentifier } from 'inversify';
import { Context, inject, injectMethod, Injector, Signal, token, type ContextState } from 'rxlegs';

interface Clock {
  now(): number;
}
const Clock = token<Clock>('Clock');
const Mode = token<'light' | 'dark'>('Mode');

class SystemClock implements Clock {
  now = () => Date.now();
}
abstract class Mailer {
  abstract send(to: string): void;
}
class SmtpMailer extends Mailer {
  send() {}
}
declare class InjectionToken<T> {
  protected readonly type: T;
}
declare const ForeignKey: InjectionToken<string>;

const context = new Context({ container: new Container() });
const { injector } = context;

// What an identifier gives
expectTypeOf(injector.get(Clock)).toEqualTypeOf<Clock>();
expectTypeOf(injector.get(Mode)).toEqualTypeOf<'light' | 'dark'>();
expectTypeOf(injector.get(Mailer)).toEqualTypeOf<Mailer>();
expectTypeOf(injector.get(String, 'apiUrl')).toEqualTypeOf<string>();
expectTypeOf(injector.get(Number)).toEqualTypeOf<number>();
expectTypeOf(injector.get(Boolean)).toEqualTypeOf<boolean>();
expectTypeOf(injector.get(Symbol)).toEqualTypeOf<symbol>();
expectTypeOf(injector.get(BigInt)).toEqualTypeOf<bigint>();
expectTypeOf(injector.get('clock')).toBeUnknown();
expectTypeOf(injector.get<Clock>('clock')).toEqualTypeOf<Clock>();
expectTypeOf(injector.instantiate(SmtpMailer)).toEqualTypeOf<SmtpMailer>();
// @ts-expect-error A number is no identifier.
injector.get(7);

// A value for an identifier
injector
  .map(Clock)
  .toValue({ now: () => 0 })
  .softly()
  .locally();
injector.map(Clock).toSingleton(SystemClock);
injector.map(Clock).toProvider((asker) => (expectTypeOf(asker).toEqualTypeOf<Injector>(), new SystemClock()));
injector.map(Mailer).toType(SmtpMailer).asSingleton();
injector.map(Mode).toValue('dark');
injector.map(String, 'apiUrl').toValue('https://example.com');
injector.map('anything').toValue(7);
injector.map(ForeignKey).toValue('text');
// @ts-expect-error The value is no Clock.
injector.map(Clock).toValue(Date.now);
// @ts-expect-error The class is given in place of an instance.
injector.map(Clock).toValue(SystemClock);
// @ts-expect-error The value is outside the union.
injector.map(Mode).toValue('blue');
// @ts-expect-error The value is no string.
injector.map(String, 'apiUrl').toValue(80);
// @ts-expect-error The class is no Clock.
injector.map(Clock).toSingleton(SmtpMailer);
// @ts-expect-error The class is no Mailer.
injector.map(Mailer).toType(SystemClock);
// @ts-expect-error A provider is synchronous.
injector.map(Clock).toProvider(async () => new SystemClock());
// @ts-expect-error The second argument is a name.
injector.map(Clock, SystemClock);

// A static inject list
class Fits {
  static readonly inject = [
    Clock,
    { id: String, name: 'apiUrl' },
    'untyped',
    ForeignKey,
    { id: Mailer, optional: true },
  ] as const;
  constructor(_clock: Clock, _url: string, _untyped: Date, _foreign: string, _mailer?: Mailer) {}
  execute() {}
}
class Lazy {
  static readonly inject = [new LazyServiceIdentifier(() => Mailer)] as const;
  constructor(_mailer: Mailer) {}
}
class Swapped {
  static readonly inject = [Mailer, Clock] as const;
  constructor(_clock: Clock, _mailer: Mailer) {}
  execute() {}
  configure() {}
  extend() {}
}
class TooShort {
  static readonly inject = [Clock] as const;
  constructor(_clock: Clock, _mailer: Mailer) {}
}
class TooLong {
  static readonly inject = [Clock, Mailer] as const;
  constructor(_clock: Clock) {}
}
class NotOptional {
  static readonly inject = [{ id: Clock, optional: true }] as const;
  constructor(_clock: Clock) {}
}
class Outgrown extends Fits {
  constructor(mailer: Mailer) {
    super(new SystemClock(), '', new Date(), '', mailer);
  }
}
class OpenBase {
  static readonly inject: readonly unknown[] = [Clock];
  constructor(_clock: Clock) {}
}
class Replacing extends OpenBase {
  static override readonly inject = [Mailer, Clock] as const;
  constructor(_mailer: Mailer, clock: Clock) {
    super(clock);
  }
}
class Go extends Signal {}

injector.map(Fits);
injector.map(class extends Fits {});
injector.map(Lazy);
injector.map(OpenBase).toType(Replacing);
context.commands.map(Go).toCommand(Fits);
// @ts-expect-error The order is wrong.
injector.map(Swapped);
// @ts-expect-error An entry is missing.
injector.map(TooShort);
// @ts-expect-error An entry is left over.
injector.map(TooLong);
// @ts-expect-error An optional entry may give undefined.
injector.map(NotOptional);
// @ts-expect-error The inherited list does not fit the new constructor.
injector.map(Outgrown);
// @ts-expect-error The list is checked wherever the class is given.
injector.map('service').toType(Swapped);
// @ts-expect-error The same.
injector.map('service').toSingleton(Swapped);
// @ts-expect-error The same.
injector.instantiate(Swapped);
// @ts-expect-error The same.
context.commands.map(Go).toCommand(Swapped);
// @ts-expect-error The same.
context.execute(Swapped);

// Decorators
export class Decorated {
  @inject(ForeignKey) text!: string;
  // @ts-expect-error An identifier is needed.
  @inject() untold!: string;
  constructor(@inject(Clock) _clock: Clock) {}
  @inject(Mailer) set mailer(_mailer: Mailer) {}
  @injectMethod(Clock, { id: Mailer, name: 'spare', optional: true }) connect(
    _clock: Clock,
    _mailer?: Mailer,
  ) {}
}

// The context
expectTypeOf(context.state).toEqualTypeOf<ContextState>();
context.configure((given) => void expectTypeOf(given).toEqualTypeOf<Context>(), { configure() {} });
// @ts-expect-error A config has configure().
context.configure(SystemClock);
// @ts-expect-error An extension has extend().
context.install(() => {});
// @ts-expect-error There is no such transition.
context.before('start', () => {});
