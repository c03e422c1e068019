export { CommandHistory, type HistoryEntry } from './command-history.js';
export { AbandonedStepError, RollbackError } from './errors.js';
export type { Undoes } from './step-undo.js';
export { transaction, Transaction } from './transaction.js';
export { undoable } from './undoable.js';
