import { expect, it } from '@jest/globals';
import { runNode } from '../support/node.js';

it('the macros example pipes macros, loads files with a progress bar, and undoes and redoes', async () => {
  const { stdout, stderr } = await runNode('--import', 'tsx', 'examples/macros/main.ts');
  expect(stderr).toBe('');
  expect(stdout).toMatch('3 words, the longest is "commands"\n  skipped: the line is empty\n  6 words');
  expect(stdout).toMatch(
    /\[#{10} {20}\] 100\/300.*\[#{30}\] 300\/300\n {2}300 files, from "page 1" to "page 300"/s,
  );
  expect(stdout).toMatch('paste "Dear Sir or Madam"\n  undo  "Dear"\n  redo  "Dear Sir or Madam"');
});
