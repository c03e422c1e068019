import { summarize } from '../preview.js';
import type { TraceEvent } from '../trace-event.js';
import { toBranches, type Branch } from '../tree.js';
import { verdictOf } from '../verdict.js';

export const MAX_EVENTS = 5000;

/** The stretch of time that a root and everything under it share as their axis. */
export interface Axis {
  readonly from: number;
  to: number;
  /** Something on it has not ended, so it reaches to the present. */
  isOpen: boolean;
}

/** One row of the panel. */
export interface Line {
  readonly branch: Branch;
  readonly axis: Axis;
}

/** The last events, and the rows that they make. Adding is cheap: the work is done once for each redraw. */
export class Timeline {
  /** As of the last `refresh`. */
  lines: Line[] = [];
  /** How many events there have been since the last `clear`. */
  count = 0;
  #ring: TraceEvent[] = [];
  #refreshedAt = 0;
  readonly #summaries = new WeakMap<object, string>();

  add(event: TraceEvent): void {
    this.#ring[this.count++ % MAX_EVENTS] = event;
  }

  clear(): void {
    this.#ring = [];
    this.lines = [];
    this.count = this.#refreshedAt = 0;
  }

  refresh(): void {
    if (this.#refreshedAt === this.count) return;
    this.#refreshedAt = this.count;
    const oldest = this.count % MAX_EVENTS;
    let axis: Axis;
    this.lines = toBranches([...this.#ring.slice(oldest), ...this.#ring.slice(0, oldest)]).map((branch) => {
      const { parent, first, ended, time } = branch;
      if (!parent) axis = { from: first.time, to: time, isOpen: false };
      axis.to = Math.max(axis.to, time);
      axis.isOpen ||= !ended && (first.type === 'queued' || first.type === 'started');
      return { branch, axis };
    });
  }

  /** The rows whose name or verdict has the text, with what led to them and what came of them. */
  matching(text: string): Line[] {
    const wanted = text.trim().toLowerCase();
    if (!wanted) return this.lines;
    const found = new Set<Branch | undefined>();
    const kept = new Set<Branch>();
    for (const { branch } of this.lines) {
      const words = `${branch.first.name} ${this.verdict(branch)}`.toLowerCase();
      if (!found.has(branch.parent) && !words.includes(wanted)) continue;
      found.add(branch);
      for (let at: Branch | undefined = branch; at && !kept.has(at); at = at.parent) kept.add(at);
    }
    return this.lines.filter(({ branch }) => kept.has(branch));
  }

  verdict(branch: Branch): string {
    // What was thrown may be huge, and is asked for on every redraw.
    return verdictOf(branch, (error) => {
      if (typeof error !== 'object' || error === null) return summarize(error);
      const summary = this.#summaries.get(error) ?? summarize(error);
      this.#summaries.set(error, summary);
      return summary;
    });
  }
}
