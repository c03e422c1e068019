import { describe } from '../injector/index.js';
import type { Codec } from './codec/codec.js';
import type { Connection, NewRun, RunName, StoredRun } from './engine.js';
import { encodePayloads } from './payloads.js';
import { randomId } from './random-id.js';
import { fromStored, keyOf, toStored } from './stored-text.js';
import type { Definition } from './workflow.js';

/** What a caller asks for. */
export interface Start {
  readonly definition: Definition;
  readonly payload: unknown;
  readonly payloads: readonly unknown[];
  readonly defaultId: () => string;
}

/** It takes its copy of the payload at once, so that a caller may go on to change the object. */
export function toNewRun({ definition, payload, payloads, defaultId }: Start, codec: Codec): NewRun {
  const { name, version, id, key } = definition;
  const text = (option: 'id' | 'key', value: unknown) => {
    // An empty id is a missing header or field, and would make every such start the same run.
    if (typeof value === 'string' && (value !== '' || option === 'key')) return toStored(value);
    const wanted = option === 'id' ? 'a string that is not empty' : 'a string';
    throw new TypeError(
      `The ${option} of the workflow '${name}' must be ${wanted}, but it is ${describe(value)}.`,
    );
  };
  return {
    workflow: toStored(name),
    version,
    id: text('id', id ? id(payload) : defaultId()),
    key: key && text('key', key(payload)),
    payload: codec.encode(payload, 'payload'),
    payloads: encodePayloads(payloads, codec),
    seed: randomId(),
  };
}

/** Stores one context's runs. Those with one key, or one name, go in the order of the calls. */
export class Starts {
  readonly #codec: Codec;
  readonly #lastByKey = new Map<string, Promise<unknown>>();
  readonly #lastByName = new Map<string, Promise<unknown>>();

  constructor(codec: Codec) {
    this.#codec = codec;
  }

  /** Resolves to the earlier run with its name, if there is one. */
  add(run: NewRun, connecting: Promise<Connection>): Promise<StoredRun | undefined> {
    const [name, { key }] = [keyOf(run), run];
    const ahead = [this.#lastByName.get(name), key === undefined ? undefined : this.#lastByKey.get(key)];
    const added = this.#store(run, connecting, ahead);
    holdPlace(this.#lastByName, name, added);
    if (key !== undefined) holdPlace(this.#lastByKey, key, added);
    return added;
  }

  /** Resolves when no start of this run, or of any, is under way. */
  async settled(name?: RunName): Promise<void> {
    await (name ? this.#lastByName.get(keyOf(name)) : Promise.all(this.#lastByName.values()));
  }

  async #store(run: NewRun, connecting: Promise<Connection>, ahead: (Promise<unknown> | undefined)[]) {
    const connection = await connecting;
    for (const start of ahead) if (start) await start;
    const earlier = await connection.add(run);
    if (!earlier || this.#codec.isSame(earlier.payload, run.payload)) return earlier;
    throw new Error(
      `The run '${fromStored(run.id)}' of '${fromStored(run.workflow)}' was started with another payload. Give each try an id of its own.`,
    );
  }
}

function holdPlace(last: Map<string, Promise<unknown>>, key: string, start: Promise<unknown>): void {
  const free = () => last.get(key) === settled && last.delete(key);
  const settled: Promise<unknown> = start.then(free, free);
  last.set(key, settled);
}
