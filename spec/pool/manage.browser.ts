import { useChromium } from '../views/support/runners.js';
import { manageSuite } from './support/manage-suite.js';

manageSuite(useChromium());
