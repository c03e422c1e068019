import { LinkedList } from '../../operators/index.js';
import { nextTurn } from './next-turn.js';
import { misfit } from './errors.js';
import { TOPICS, type JournalRecord, type Topics } from './records.js';

/** `isReplayed` says that an earlier worker wrote it. */
type Listener<R = JournalRecord> = (record: R, isReplayed: boolean) => void;

export interface JournalOwner {
  append(text: string, endsStep: boolean): Promise<void>;
  /** The code has done all that it can with the records so far. */
  paused(): void;
  failed(error: unknown): void;
}

/**
 * Hands a run's records to its code: in order, once stored, and each in a turn of its own. The code hears
 * of nothing in any other way, which is why it takes the same path in a replay as it did live.
 */
export class Journal {
  readonly #owner: JournalOwner;
  readonly #earlier: readonly string[];
  readonly #written = new LinkedList<{ readonly record: JournalRecord; isStored: boolean }>();
  readonly #listeners = new Map<string, Listener>();
  #replayed = 0;
  #unclaimed: JournalRecord | undefined;
  #isCaughtUp: boolean;
  #isTurnDue = false;
  #state: 'open' | 'unstored' | 'closed' = 'open';

  constructor(earlier: readonly string[], owner: JournalOwner) {
    this.#owner = owner;
    this.#earlier = earlier;
    this.#isCaughtUp = earlier.length === 0;
    if (!this.#isCaughtUp) this.pauseSoon();
  }

  /** Whether the code has reacted to every record of earlier workers. */
  get isCaughtUp(): boolean {
    return this.#isCaughtUp;
  }

  get isIdle(): boolean {
    return this.#state !== 'closed' && this.#isCaughtUp && !this.isWriting;
  }

  /** Whether a record of this worker has yet to be stored and heard. */
  get isWriting(): boolean {
    return this.#state !== 'closed' && (this.#written.size > 0 || (this.#isCaughtUp && this.#isTurnDue));
  }

  /** Why the replay is stuck, if the next record has no listener. */
  get misfit(): Error | undefined {
    const record = this.#isTurnDue ? undefined : this.#unclaimed;
    const what = record && ('step' in record ? record.step : `'${record.kind}'`);
    return (
      record && misfit(`it has a record of ${what} at position ${record.at.slice(1)} that no step claims`)
    );
  }

  /** False if that position has a listener already. */
  listen<T extends keyof Topics>(topic: T, at: string, listener: Listener<Topics[T]>): boolean {
    if (this.#listeners.has(topic + at)) return false;
    this.#listeners.set(topic + at, listener as Listener); // `TOPICS` sends it no other record.
    if (this.#unclaimed) this.pauseSoon();
    return true;
  }

  write(record: JournalRecord): void {
    if (this.#state === 'closed') return;
    const entry = { record, isStored: false };
    const deliver = () => {
      entry.isStored = true;
      this.pauseSoon();
    };
    this.#written.push(entry);
    if (this.#state === 'unstored') return deliver();
    this.#owner.append(JSON.stringify(record), record.kind === 'ended').then(deliver, (error: unknown) => {
      this.close();
      this.#owner.failed(error);
    });
  }

  /** The run has finished, but an attempt that it gave up on may yet have something to report. */
  stopStoring(): void {
    this.#state = 'unstored';
  }

  close(): void {
    this.#state = 'closed';
  }

  /** Asks for a turn, in which the owner hears `paused` unless there is a record to deliver. */
  pauseSoon(): void {
    if (this.#isTurnDue) return;
    this.#isTurnDue = true;
    nextTurn(() => {
      this.#isTurnDue = false;
      try {
        if (this.#state !== 'closed' && this.#deliverNext()) this.pauseSoon();
        else this.#owner.paused();
      } catch (error) {
        this.close();
        this.#owner.failed(error);
      }
    });
  }

  #deliverNext(): boolean {
    const text = this.#earlier[this.#replayed];
    if (text !== undefined) {
      const record = JSON.parse(text) as JournalRecord;
      const listener = this.#listenerOf(record);
      this.#unclaimed = listener ? undefined : record;
      if (listener) this.#replayed++;
      listener?.(record, true);
      return listener !== undefined;
    }
    this.#isCaughtUp = true;
    const next = this.#written.first;
    if (!next?.isStored) return false;
    this.#written.shift();
    this.#listenerOf(next.record)?.(next.record, false);
    return true;
  }

  #listenerOf({ kind, at }: JournalRecord): Listener | undefined {
    return this.#listeners.get(TOPICS[kind] + at);
  }
}
