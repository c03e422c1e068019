import { trace, type TraceEvent } from 'rxlegs/inspect';

/** Collects the events of a context from now on. */
export function record(context): TraceEvent[] {
  const events: TraceEvent[] = [];
  trace(context).subscribe((event) => events.push(event));
  return events;
}

/** Each event as `type Name`, with ` < Cause` if it has one. */
export function story(events: TraceEvent[]): string[] {
  const names = new Map(events.map(({ id, name }) => [id, name]));
  return events.map(({ type, name, cause }) => `${type} ${name}${cause ? ` < ${names.get(cause)}` : ''}`);
}

/** A command class with this label. */
export function command(label: string, execute: (payload) => unknown = () => {}, undo?: () => unknown) {
  class Labelled {
    static label = label;
    execute(payload) {
      return execute(payload);
    }
  }
  if (undo) Object.assign(Labelled.prototype, { undo });
  return Labelled;
}

export function thrower(error: unknown) {
  return () => {
    throw error;
  };
}
