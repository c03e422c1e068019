import { describe } from '@jest/globals';
import { join } from 'node:path';
import { sqliteEngine } from 'rxlegs/durable/sqlite';
import { engineSuite } from './support/engine-suite.js';
import { useFolders } from './support/folder.js';
import { inNode } from './support/in-node.js';
import { workflowSuite } from './support/workflow-suite.js';

const newFolder = useFolders();
const createEngine = () => sqliteEngine(join(newFolder(), 'runs.db'));

describe('the SQLite engine', () => inNode(engineSuite, createEngine, { isExclusive: true }));
describe('a workflow on SQLite', () => inNode(workflowSuite, createEngine, { isExclusive: true }));
