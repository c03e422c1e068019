import { describe } from '@jest/globals';
import { engineSuite } from './support/engine-suite.js';
import { inChromium } from './support/in-chromium.js';
import { workflowSuite } from './support/workflow-suite.js';

describe('the IndexedDB engine', () => inChromium(engineSuite, 'engine-suite.ts', 'engineSuite'));
describe('a workflow on IndexedDB', () => inChromium(workflowSuite, 'workflow-suite.ts', 'workflowSuite'));
