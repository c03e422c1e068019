import { signal } from '@angular/core';
import type { Context } from 'rxlegs';
import { trace, type TraceEvent } from 'rxlegs/inspect';
import type { Receipt } from '../shop-types';

type StepState = 'running' | 'done' | 'failed' | 'cancelled' | 'undone';

/** By the labels of their commands. */
export const STEPS = [
  { name: 'ReserveStock', label: 'Reserve the stock', undone: 'Put back on the shelf' },
  { name: 'ChargeCard', label: 'Charge the card', undone: 'Refunded in full' },
  { name: 'IssueReceipt', label: 'Issue the receipt', undone: 'Withdrawn' },
];

const STATES: Partial<Record<TraceEvent['type'], StepState>> = {
  started: 'running',
  succeeded: 'done',
  failed: 'failed',
  cancelled: 'cancelled',
  undone: 'undone',
};

/** How the latest order is going. It reads the trace, since a step that is replayed after a reload does not run. */
export class Timeline {
  readonly steps = signal<Partial<Record<string, StepState>>>({});
  readonly receipt = signal<Receipt | undefined>(undefined);

  constructor(context: Context) {
    trace(context).subscribe(({ name, type, error }) => {
      const state = error ? 'failed' : STATES[type];
      if (!state || !STEPS.some((step) => step.name === name)) return;
      // Voiding a declined charge does not make it a refund.
      if (state === 'undone' && this.steps()[name] === 'failed') return;
      this.steps.update((steps) => ({ ...steps, [name]: state }));
    });
  }
}
