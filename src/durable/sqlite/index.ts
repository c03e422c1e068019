export { sqliteEngine } from './sqlite-engine.js';
