import { Observable } from 'rxjs';
import { Context } from 'rxlegs';

/** Lets every promise that can settle do so. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));

/** A context whose uncalled-for failures are collected. */
export function setUp(options?) {
  const context = new Context(options);
  const failures = [];
  context.errors$.subscribe((failure) => failures.push(failure));
  return { context, commands: context.commands, injector: context.injector, failures };
}

/** A command class with this name, made of functions. */
export function command(name, execute, undo?) {
  const type = { [name]: class {} }[name];
  Object.assign(type.prototype, { execute }, undo && { undo });
  return type;
}

export const throwing = (error) => () => {
  throw error;
};

/** A command whose runs stay active until the spec ends them: `runs[0].finish('done')`. */
export function gated(name = 'Gated', undo?) {
  const runs = [];
  const Command = command(
    name,
    (payload, run) =>
      new Observable((subscriber) => {
        const gate = {
          payload,
          run,
          open: true,
          emit: (value) => subscriber.next(value),
          fail: (error) => subscriber.error(error),
          finish(...values) {
            for (const value of values) subscriber.next(value);
            subscriber.complete();
          },
        };
        runs.push(gate);
        return () => (gate.open = false);
      }),
    undo,
  );
  const payloads = (gates) => gates.map(({ payload }) => payload);
  return {
    Command,
    runs,
    started: () => payloads(runs),
    active: () => payloads(runs.filter(({ open }) => open)),
  };
}

/** A promise that the spec settles. */
export function deferred() {
  const gate = {};
  gate.promise = new Promise((resolve, reject) => Object.assign(gate, { resolve, reject }));
  return gate;
}

/** Subscribes, and shows what has arrived so far. */
export function watch(source) {
  const seen = { values: [], status: 'open', error: undefined };
  const subscription = source.subscribe({
    next: (value) => seen.values.push(value),
    error: (error) => Object.assign(seen, { status: error?.reason ?? 'failed', error }),
    complete: () => (seen.status = 'complete'),
  });
  return Object.defineProperty(seen, 'leave', { value: () => subscription.unsubscribe() });
}

/** A command whose runs are promises that the spec settles: `calls[0].resolve('done')`. */
export function promised(name = 'Promised', methods = {}) {
  const calls = [];
  const Command = command(name, (payload, run) => {
    calls.push({ payload, run, ...deferred() });
    return calls.at(-1).promise;
  });
  Object.assign(Command.prototype, methods);
  return { Command, calls };
}

/** Shows how a promise has settled so far. */
export function outcomeOf(promise) {
  const seen = { status: 'open' };
  promise.then(
    (value) => Object.assign(seen, { status: 'resolved', value }),
    (error) => Object.assign(seen, { status: 'rejected', error }),
  );
  return seen;
}

/** Does what `timeout` does, whenever the subject fires. */
export const failOn = (subject) => (source) =>
  new Observable((subscriber) => {
    subscriber.add(subject.subscribe(() => subscriber.error('too slow')));
    return source.subscribe(subscriber);
  });
