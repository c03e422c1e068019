import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { root } from '../../support/node.js';

export const SHOP_PROCESS = 'spec/durable/support/shop-process.js';

/** Starts a program in the project's folder, where `rxlegs` is the built package. */
export function launch(program, ...args) {
  const child = spawn(program, args, {
    cwd: root,
    env: { ...process.env, NODE_OPTIONS: '', NODE_NO_WARNINGS: '1' },
  });
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]).then(
    ([stdout, stderr, [code, signal]]) => ({ stdout, stderr, code, signal }),
  );
  return {
    /** What it printed, as JSON, once it has exited by itself with 0. */
    async printed() {
      const { stdout, stderr, code } = await ended;
      if (code !== 0) throw new Error(stderr);
      return JSON.parse(stdout);
    },
    async killAt(moment) {
      await Promise.race([moment, ended]);
      child.kill('SIGKILL');
      const { signal, stderr } = await ended;
      if (signal !== 'SIGKILL') throw new Error(`It ended before it was killed. ${stderr}`);
    },
  };
}
