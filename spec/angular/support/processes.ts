import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { delimiter, dirname } from 'node:path';
import { promisify, stripVTControlCharacters } from 'node:util';

/** A user's shell, with this Node first on its PATH. */
export function shell(cwd, node = process.execPath, variables = {}) {
  const inherited = /^(NODE_OPTIONS|NODE_ENV|JEST_WORKER_ID|npm_config_(node_options|local_prefix))$/;
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name))),
    PATH: dirname(node) + delimiter + process.env.PATH,
    NG_CLI_ANALYTICS: 'false',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_ignore_scripts: 'true',
    npm_config_prefer_offline: 'true',
    ...variables,
  };
  return {
    /** Resolves to all that a program printed, warnings included. */
    async run(program, ...args) {
      try {
        const { stdout, stderr } = await promisify(execFile)(program, args, { cwd, env });
        return stripVTControlCharacters(stdout + stderr);
      } catch (cause) {
        throw new Error(`${cause.message}\n${cause.stdout ?? ''}`, { cause });
      }
    },

    /** Starts a script, and resolves once it has printed a loopback URL. */
    async serve(...args) {
      const child = spawn(node, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
      const exited = once(child, 'exit');
      let output = '';
      const url = await new Promise((resolve, reject) => {
        const hear = (text) => {
          output += stripVTControlCharacters(`${text}`);
          const [found] = /http:\/\/(localhost|127\.0\.0\.1):\d+(?=\D)/.exec(output) ?? [];
          if (found) resolve(found);
        };
        child.stdout.on('data', hear);
        child.stderr.on('data', hear);
        exited.then(() => reject(new Error(`The server exited:\n${output}`)));
      });
      return { url, output: () => output, stop: () => (child.kill(), exited) };
    },
  };
}

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return `${port}`;
}
