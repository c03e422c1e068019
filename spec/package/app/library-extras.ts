// The same library, going on to the other entry points.
import { durability, durable, DurableRuns, memoryEngine } from 'rxlegs/durable';
import { Entity, EntityMap, EntitySpawner } from 'rxlegs/entities';
import { trace } from 'rxlegs/inspect';
import { InjectingFactoryBuilder, ObjectPool } from 'rxlegs/pool';
import { bearer, json, JsonClient, ndjson, RestClient, sse } from 'rxlegs/rest';
import { Mediator, MediatorMap, TypeMatcher } from 'rxlegs/views';
import { context, Measure, Split } from './library.js';

export const events$ = trace(context);

export class Measuring extends durable('measuring', Measure) {}
export const extension = durability(memoryEngine(), { workflows: [Measuring] });
export const unfinished$ = context.injector.get(DurableRuns).unfinished$(Measuring);

export const api = new JsonClient('/api');
export const user$ = api.get<{ name: string }>('/user', { response: true });
export const bytes$ = new RestClient('/api').get('/file');
export const interceptor = bearer({ token: () => 'token' });
export const processors = { json: json(), ndjson: ndjson(), sse: sse() };

export class ButtonMediator extends Mediator<HTMLButtonElement> {}
export const mediated = context.injector.get(MediatorMap).map(HTMLButtonElement).toMediator(ButtonMediator);
export const matcher = new TypeMatcher().anyOf(HTMLElement);
export const pool = new ObjectPool(Measure);
export const factory = context.injector.get(InjectingFactoryBuilder).build(Split);

export class Ship extends Entity {
  static readonly components = [Measure];
}
export const ship = context.injector.get(EntityMap).createEntity(Ship);
export const spawned = context.injector.get(EntitySpawner).spawn('ship');
