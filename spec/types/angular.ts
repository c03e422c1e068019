import type { HttpClient } from '@angular/common/http';
import {
  inject as ngInject,
  InjectionToken,
  type EnvironmentProviders,
  type Signal as NgSignal,
} from '@angular/core';
import { expectTypeOf } from 'expect-type';
import { of } from 'rxjs';
import { Context, inject, Signal, token, track, type TaskState } from 'rxlegs';
import {
  httpClientTransport,
  injectFromContext,
  injectMediators,
  injectSignal,
  provideRxlegs,
  taskToSignal,
} from 'rxlegs/angular';
import type { Transport } from 'rxlegs/rest';
import { MediatorMapExtension } from 'rxlegs/views';

class Search extends Signal<string, number[]> {}
class Catalog {
  size = 0;
}
const API_URL = new InjectionToken<string>('API_URL');

class ShopConfig {
  @inject(API_URL) url!: string;
  configure() {}
}
expectTypeOf(
  provideRxlegs(MediatorMapExtension, ShopConfig, (context) =>
    expectTypeOf(context).toEqualTypeOf<Context>(),
  ),
).toEqualTypeOf<EnvironmentProviders>();
// @ts-expect-error A class with neither configure nor extend.
provideRxlegs(Catalog);

expectTypeOf(ngInject(Context)).toEqualTypeOf<Context>();
expectTypeOf(injectSignal(Search)).toEqualTypeOf<Search>();
// @ts-expect-error The payload is a string.
injectSignal(Search).dispatch(7);
// @ts-expect-error Not a signal.
injectSignal(Catalog);

expectTypeOf(injectFromContext(Catalog)).toEqualTypeOf<Catalog>();
expectTypeOf(injectFromContext(token<Date>('Now'))).toEqualTypeOf<Date>();
expectTypeOf(injectFromContext(String, 'apiUrl')).toEqualTypeOf<string>();
expectTypeOf(injectFromContext('anything')).toBeUnknown();

// @ts-expect-error The view is required.
injectMediators();

expectTypeOf(taskToSignal(track(of(7)))).toEqualTypeOf<NgSignal<TaskState<number>>>();
// @ts-expect-error An Observable is not a task.
taskToSignal(of(7));

expectTypeOf(httpClientTransport).toEqualTypeOf<(http: HttpClient) => Transport>();
