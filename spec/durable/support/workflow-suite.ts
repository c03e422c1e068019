// What docs/durable.md says of workflows, on any engine.
import { optionScenarios } from './option-scenarios.js';
import { promiseScenarios } from './promise-scenarios.js';

export const workflowSuite = { ...promiseScenarios, ...optionScenarios };
