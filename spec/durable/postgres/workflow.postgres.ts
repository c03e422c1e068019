import { describe } from '@jest/globals';
import { postgresEngine } from 'rxlegs/durable/postgres';
import { inNode } from '../support/in-node.js';
import { workflowSuite } from '../support/workflow-suite.js';
import { freshSchema, url } from './support/database.js';

const newEngine = () => postgresEngine(url, { schema: freshSchema() });

describe('a workflow on PostgreSQL', () => inNode(workflowSuite, newEngine));
