import { messageOf } from '../text/index.js';

/** A durable run cannot go on until someone retries or discards it. `cause` says why. */
export class ParkedError extends Error {
  override readonly name = 'ParkedError';
  /** The name of the run's workflow. */
  readonly workflow: string;
  /** The run's id. */
  readonly id: string;

  /** `cause` is what stopped the run. */
  constructor(workflow: string, id: string, cause: unknown) {
    super(
      `The run '${id}' of '${workflow}' is parked until it is retried or discarded: ${messageOf(cause)}`,
      { cause },
    );
    this.workflow = workflow;
    this.id = id;
  }
}
