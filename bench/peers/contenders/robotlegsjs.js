// The event command map and Macrobot, on the inversify 5 that they ship with. Decorators are applied by hand.
import 'reflect-metadata';
import robotlegs from '@robotlegsjs/core';
import macrobot from '@robotlegsjs/macrobot';
import { LoadAndRecord, Record } from '../commands.js';
import { Ledger, loadSteps, Prices } from '../work.js';

const { Context, decorate, Event, inject, injectable, IEventCommandMap, IEventDispatcher } = robotlegs;

class OrderEvent extends Event {
  constructor(id) {
    super('place');
    this.id = id;
  }
}

function injected(type, dependencies = [Prices, Ledger]) {
  dependencies.forEach((dependency, index) => decorate(inject(dependency), type, index));
  decorate(injectable(), type);
  return type;
}

function app(command) {
  const context = new Context();
  context.install(robotlegs.EventDispatcherExtension, robotlegs.EventCommandMapExtension).initialize();
  const { injector } = context;
  for (const service of [Prices, Ledger]) injector.bind(injected(service, [])).toSelf().inSingletonScope();
  injector.get(IEventCommandMap).map('place', OrderEvent).toCommand(command);
  const dispatcher = injector.get(IEventDispatcher);
  return { ledger: injector.get(Ledger), dispatch: (id) => dispatcher.dispatchEvent(new OrderEvent(id)) };
}

export const sync = () => app(injected(Record));
export const async = () => app(injected(LoadAndRecord));

export async function sequence() {
  const steps = (await loadSteps()).map(({ Step }) => injected(Step));
  class Checkout extends macrobot.SequenceMacro {
    prepare() {
      for (const step of steps) this.add(step);
    }
  }
  return app(injected(Checkout, [robotlegs.IContext, robotlegs.IInjector]));
}
