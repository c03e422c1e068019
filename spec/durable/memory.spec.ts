import { describe } from '@jest/globals';
import { memoryEngine } from 'rxlegs/durable';
import { engineSuite } from './support/engine-suite.js';
import { inNode } from './support/in-node.js';

describe('the memory engine', () => inNode(engineSuite, memoryEngine));
