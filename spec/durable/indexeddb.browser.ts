import { describe } from '@jest/globals';
import { engineSuite } from './support/engine-suite.js';
import { inChromium } from './support/in-chromium.js';

describe('the IndexedDB engine', () => inChromium(engineSuite, 'engine-suite.ts', 'engineSuite'));
