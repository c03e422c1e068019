import * as rest from 'rxlegs/rest';
import * as rx from 'rxjs';

/** What the transport suite's scenarios work with. It runs in Node or in a page, beside the transport. */
export function makeKit(transport: rest.Transport) {
  const timers: rx.Subscription[] = [];
  const schedule = rx.asyncScheduler.schedule.bind(rx.asyncScheduler);
  rx.asyncScheduler.schedule = (work, delay) => timers[timers.push(schedule(work, delay)) - 1];

  return {
    ...rest,
    rx,
    /** Unsubscribed by a later step of the same spec. */
    subscription: rx.Subscription.EMPTY,
    api: (url, options = {}) => new rest.JsonClient(url, { transport, retry: 0, ...options }),
    raw: (url, options = {}) => new rest.RestClient(url, { transport, retry: 0, ...options }),
    timersLeft: () => timers.filter((timer) => !timer.closed).length,
    /** All that an Observable gave, in a form that can leave a page. */
    outcome: (source: rx.Observable<unknown>) =>
      new Promise((resolve) => {
        const values = [];
        source.subscribe({
          next: (value) => values.push(value),
          complete: () => resolve({ values }),
          error: ({ name, message, status, body }) =>
            resolve({ values, error: { name, message, status, body } }),
        });
      }),
  };
}

export type Kit = ReturnType<typeof makeKit>;
