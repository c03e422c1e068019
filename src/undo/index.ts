export { CommandHistory, type HistoryEntry } from './command-history.js';
export { AbandonedStepError, RollbackError } from './errors.js';
export { transaction } from './transaction.js';
export { undoable } from './undoable.js';
