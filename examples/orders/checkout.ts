import { tap } from 'rxjs';
import { labelAll, macro, type RunScope } from 'rxlegs';
import { durable } from 'rxlegs/durable';
import { JsonClient } from 'rxlegs/rest';
import { Log, RequestId, User, type Entry, type Order } from './types.js';

/** A step that adds an entry to one of the upstream's books, and can take it out again. */
abstract class Write<P extends object> {
  static readonly inject = [JsonClient, User, RequestId, Log] as const;
  protected abstract readonly book: string;

  constructor(
    private readonly api: JsonClient,
    private readonly user: User,
    private readonly requestId: string,
    private readonly log: Log,
  ) {}

  execute(payload: P, run: RunScope) {
    const headers = { 'idempotency-key': run.idempotencyKey };
    return this.api
      .post<Entry>(`/${this.book}`, { ...payload, user: this.user.name }, { headers })
      .pipe(this.#logging(`added to ${this.book}`));
  }

  undo(_payload: P, { id }: Entry) {
    return this.api
      .delete(`/${this.book}/{id}`, { params: { id } })
      .pipe(this.#logging(`removed from ${this.book}`));
  }

  /** With no answer there is no id, but the upstream knows what the key did, if anything. */
  undoPartial(_payload: P, run: RunScope) {
    return this.api
      .delete('/keys/{key}', { params: { key: run.idempotencyKey } })
      .pipe(this.#logging(`voided its key in ${this.book}`));
  }

  // The request's id is stored with the run, so a process that takes the run over logs it too.
  #logging<T>(message: string) {
    return tap<T>(() => this.log.info({ reqId: this.requestId }, message));
  }
}

export class ReserveStock extends Write<{ order: string; product: string; quantity: number }> {
  protected readonly book = 'holds';
}

export class ChargeCard extends Write<{ order: string; card: string; total: number }> {
  protected readonly book = 'charges';
}

export class IssueReceipt extends Write<{ order: string; total: number }> {
  protected readonly book = 'receipts';
}

labelAll({ ReserveStock, ChargeCard, IssueReceipt });

export class Checkout extends durable(
  'checkout',
  macro(async ({ id: order, product, quantity, card }: Order, run) => {
    const { total } = await run(ReserveStock, { order, product, quantity });
    if (total > 0) await run(ChargeCard, { order, card, total });
    return run(IssueReceipt, { order, total });
  }),
  { id: (order) => order.id },
) {}
