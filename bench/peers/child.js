import { fork } from 'node:child_process';

/** Starts a file of this folder. It gets none of this process's flags, such as --cpu-prof. */
export function start(file, ...args) {
  const child = fork(new URL(file, import.meta.url), args, { execArgv: [] });
  const exited = new Promise((resolve) => child.once('exit', (code, signal) => resolve(signal ?? code)));
  return {
    /** Its next message, after sending it `question` if there is one. */
    async answer(question) {
      if (question) child.send(question);
      const ended = exited.then((code) => {
        throw new Error(`${[file, ...args].join(' ')} ended (${code}) without an answer.`);
      });
      return Promise.race([new Promise((resolve) => child.once('message', resolve)), ended]);
    },
    stop() {
      if (child.connected) child.disconnect();
      return exited;
    },
  };
}
