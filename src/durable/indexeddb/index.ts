export { indexedDbEngine } from './indexeddb-engine.js';
