import { describe } from '@jest/globals';
import { postgresEngine } from 'rxlegs/durable/postgres';
import { engineSuite } from '../support/engine-suite.js';
import { inNode } from '../support/in-node.js';
import { freshSchema, url } from './support/database.js';

const newEngine = () => postgresEngine(url, { schema: freshSchema() });

describe('postgresEngine', () => inNode(engineSuite, newEngine));
