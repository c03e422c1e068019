import { describe } from '@jest/globals';
import { memoryEngine } from 'rxlegs/durable';
import { engineSuite } from './support/engine-suite.js';
import { inNode } from './support/in-node.js';
import { workflowSuite } from './support/workflow-suite.js';

describe('the memory engine', () => inNode(engineSuite, memoryEngine));
describe('a workflow in memory', () => inNode(workflowSuite, memoryEngine));
