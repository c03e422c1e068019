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
  injectRequest,
  injectSignal,
  provideRxlegs,
  provideRxlegsFeature,
  taskToSignal,
  type RequestState,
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

expectTypeOf(provideRxlegsFeature(MediatorMapExtension, ShopConfig)).toEqualTypeOf<EnvironmentProviders>();
// @ts-expect-error A class with neither configure nor extend.
provideRxlegsFeature(Catalog);

const search = injectRequest(Search);
expectTypeOf(search).toEqualTypeOf<RequestState<string, number[]>>();
expectTypeOf(search.value()).toEqualTypeOf<number[] | undefined>();
expectTypeOf(search.error()).toBeUnknown();
const sent = await search.send('tea');
if (sent.ok) expectTypeOf(sent.value).toEqualTypeOf<number[]>();
else expectTypeOf(sent.error).toBeUnknown();
// @ts-expect-error The payload is a string.
void search.send(7);
// @ts-expect-error The payload is required.
void search.send();
void injectRequest(class extends Signal {}).send();
// @ts-expect-error Not a signal.
injectRequest(Catalog);
