export { postgresEngine, type PostgresOptions } from './postgres-engine.js';
