import { Signal } from '../signals/index.js';

/** Dispatched after `initialize`. Each context has its own. */
export class ContextStarted extends Signal {
  /** Its name in errors and traces. */
  static readonly label = 'ContextStarted';
}
