import { inBackground } from '../timers.js';

/** A run that has not killed its worker by then may be waiting for something, which the others must not wait for. */
const LONGEST_TURN = 60_000;

/** Lets the runs that may be killing their worker recover one at a time, so that only the killer is parked. */
export class RecoveryLane {
  #last: Promise<unknown> = Promise.resolve();

  /** `leave` ends the turn, or gives up the place before it comes. `turn` resolves in either case. */
  enter(): { turn: Promise<unknown>; leave: () => void } {
    let leave!: () => void;
    const left = new Promise<void>((resolve) => (leave = resolve));
    const turn = Promise.race([this.#last, left]);
    this.#last = this.#last.then(() => left.then(inBackground(LONGEST_TURN, leave)));
    return { turn, leave };
  }
}
