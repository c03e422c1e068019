// The command bus with singleton handlers, which is NestJS's default. Decorators are applied by hand.
import 'reflect-metadata';
import { Dependencies, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, CommandHandler, CqrsModule } from '@nestjs/cqrs';
import { LoadAndRecord, Record } from '../commands.js';
import { Ledger, Prices } from '../work.js';

class PlaceOrder {
  constructor(id) {
    this.id = id;
  }
}

class App {}

async function app(handler) {
  Reflect.decorate([CommandHandler(PlaceOrder), Dependencies(Prices, Ledger)], handler);
  Reflect.decorate([Module({ imports: [CqrsModule.forRoot()], providers: [Prices, Ledger, handler] })], App);
  const nest = await NestFactory.createApplicationContext(App, { logger: ['error'] });
  const bus = nest.get(CommandBus);
  return { ledger: nest.get(Ledger), dispatch: (id) => bus.execute(new PlaceOrder(id)) };
}

export const sync = () => app(Record);
export const async = () => app(LoadAndRecord);
