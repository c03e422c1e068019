import { isDeepStrictEqual } from 'node:util';
import { map } from 'rxjs';
import type { RunScope } from 'rxlegs';
import { DurableRuns } from 'rxlegs/durable';
import { JsonClient, ndjson } from 'rxlegs/rest';
import { Checkout } from './checkout.js';
import { User, type Order } from './types.js';

abstract class Permission {
  static readonly inject = [JsonClient, User] as const;
  protected abstract readonly needs: string;

  constructor(
    private readonly api: JsonClient,
    private readonly user: User,
  ) {}

  approve() {
    return this.api
      .get<string[]>('/permissions/{name}', { params: { name: this.user.name } })
      .pipe(map((granted) => granted.includes(this.needs)));
  }
}

export class MayOrder extends Permission {
  protected readonly needs = 'order';
}

export class MayExport extends Permission {
  protected readonly needs = 'export';
}

/** A durable run outlives its caller, so rolling it back takes a `cancel`. */
export class CancelCheckout {
  static readonly inject = [DurableRuns] as const;
  constructor(private readonly runs: DurableRuns) {}

  async execute(order: Order) {
    // There is none if the client left while the guard was being asked.
    const [stored] = await this.runs.list({ workflow: Checkout, id: order.id });
    if (isDeepStrictEqual(stored?.payload, order)) await this.runs.cancel(Checkout, order.id);
  }
}

export class ReadSales {
  static readonly inject = [JsonClient] as const;
  constructor(private readonly api: JsonClient) {}

  execute(_payload: void, run: RunScope) {
    return this.api.stream('/sales', { ready: run.ready }).pipe(ndjson());
  }
}
