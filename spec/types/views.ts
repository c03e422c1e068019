import { expectTypeOf } from 'expect-type';
import { of, type Observable } from 'rxjs';
import { Context, Signal, token } from 'rxlegs';
import { conformsTo, ContextView, Mediator, MediatorMap, TypeMatcher, ViewManager } from 'rxlegs/views';

class TodoList extends HTMLElement {
  draft = '';
}
class Ship {
  speed = 0;
}
class AddTodo extends Signal<string, number> {}
class Save extends Signal {}
class Toggle extends Signal<boolean> {}
class Pick extends Signal<'a' | 'b'> {}

const { injector } = new Context();
const mediators = injector.get(MediatorMap);
expectTypeOf(injector.get(ContextView)).toEqualTypeOf<Element | ShadowRoot>();

class ListMediator extends Mediator<TodoList> {
  initialize() {
    expectTypeOf(this.view).toEqualTypeOf<TodoList>();
    expectTypeOf(this.destroyed$).toEqualTypeOf<Observable<void>>();
    this.listen(of(1), (value) => expectTypeOf(value).toEqualTypeOf<number>());
    this.addViewListener('keydown', (event) => expectTypeOf(event).toEqualTypeOf<KeyboardEvent>());
    this.addViewListener('picked', (event: CustomEvent<number>) => event.detail);
    this.addContextListener(AddTodo, (text) => expectTypeOf(text).toEqualTypeOf<string>());
    this.dispatch(AddTodo, this.view.draft);
    this.dispatch(Save);
    this.dispatch(new Toggle(), true);
    this.dispatch(Pick, 'a');
    // @ts-expect-error The payload is of another type.
    this.dispatch(AddTodo, 1);
    // @ts-expect-error The payload is missing.
    this.dispatch(AddTodo);
    // @ts-expect-error The payload is not among the signal's.
    this.dispatch(Pick, 'c');
    // @ts-expect-error The listener takes another payload.
    this.addContextListener(AddTodo, (count: number) => count);
  }
}

// A mediator has to accept the mapped view.
class ElementMediator extends Mediator<HTMLElement> {}
class Pilot {
  initialize(_ship: Ship) {}
}
mediators
  .map(TodoList)
  .toMediator(ListMediator)
  .withGuards((list) => list.draft === '')
  .withHooks([(list) => list.focus()]);
mediators.map(TodoList).toMediator(ElementMediator);
mediators.map(Ship).toMediator(Pilot);
mediators.map(Ship).toMediator(class extends Mediator {});
mediators.map(Ship).toMediator(class {});
// @ts-expect-error It is for another view.
mediators.map(Ship).toMediator(ListMediator);
// @ts-expect-error It needs more than the mapped class has.
mediators.map(HTMLElement).toMediator(ListMediator);
// @ts-expect-error Its initialize takes another view.
mediators.map(TodoList).toMediator(Pilot);
const flown = mediators.map(Ship).toMediator(Pilot);
// @ts-expect-error The guard takes another view.
flown.withGuards((list: TodoList) => list.inert);

class Miswired {
  static readonly inject = [Ship] as const;
  constructor(readonly list: TodoList) {}
}
// @ts-expect-error Its inject list does not fit its constructor.
mediators.map(Ship).toMediator(Miswired);

// A selector or a matcher leaves the type open.
mediators
  .mapSelector('todo-list')
  .toMediator(ListMediator)
  .withGuards((view) => view.inert);
mediators
  .mapSelector<TodoList>('todo-list')
  .toMediator(ListMediator)
  .withGuards((view) => !view.draft);
mediators.mapMatcher(new TypeMatcher().anyOf(Ship, [TodoList])).toMediator(Pilot);

const Moves = token<{ speed: number }>('Moves');
const Closes = token<{ close(): void }>('Closes');
mediators
  .map(Moves)
  .toMediator(Pilot)
  .withGuards(({ speed }) => speed > 0);
@conformsTo(Moves)
export class Rocket extends Ship {}
// @ts-expect-error It lacks close().
@conformsTo(Moves, Closes)
export class Raft extends Ship {}

injector.get(ViewManager).addSource(of({ view: new Ship(), added: true }));
// @ts-expect-error A view is an object.
mediators.mediate('ship');
