import { describe, expect, it } from '@jest/globals';
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { runNode } from '../support/node.js';
import { root } from '../support/pack.js';

async function bundle(contents, conditions = ['rxlegs-slim']) {
  const { metafile, outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    conditions,
    external: ['@angular/*'],
    bundle: true,
    format: 'esm',
    write: false,
    metafile: true,
  });
  const inputs = Object.keys(Object.values(metafile.outputs)[0].inputs);
  return {
    hasInversify: inputs.some((path) => /inversify(js)?\/.*lib|reflect-metadata/.test(path)),
    code: outputFiles[0].text,
  };
}

const print = async (...args) => (await runNode('--input-type=module', ...args)).stdout;

describe('under rxlegs-slim', () => {
  const app = `
    import { Context, Signal, transaction } from 'rxlegs';
    class Double extends Signal {}
    const context = new Context();
    context.injector.map('factor').toValue(2);
    context.commands.map(Double).toCommand(transaction(class {
      static inject = ['factor'];
      constructor(factor) { this.factor = factor; }
      execute(n) { return n * this.factor; }
    }));
    context.verify({ build: true });
    context.signal(Double).request(21).subscribe((n) => console.log(String(n)));
    try { context.injector.container; } catch (error) { console.log(error.message); }`;

  it('an app with no decorator bundles no inversify, and is told why it has no container', async () => {
    const { hasInversify, code } = await bundle(app);
    expect(hasInversify).toBe(false);
    expect(code).toContain('rxlegs-slim');
    expect(await print('--conditions=rxlegs-slim', '--eval', app)).toMatch(/^42\n.*"rxlegs-slim"/);
    expect((await bundle(app, [])).hasInversify).toBe(true);
    expect(await print('--eval', app)).toBe('42\n');
  });

  it('no other entry point for the browser brings inversify back', async () => {
    const names = ['angular', 'views', 'pool', 'entities', 'inspect', 'rest'];
    const all = names.map((name) => `export * as ${name} from 'rxlegs/${name}';`);
    expect((await bundle(all.join('\n'))).hasInversify).toBe(false);
  });

  it('a bundle that uses the decorators or a container of its own works', async () => {
    const { code } = await bundle(`
      import { Container } from 'inversify';
      import { Context, inject } from 'rxlegs';
      class Greet { execute() { return this.greeting; } }
      inject('greeting')(Greet.prototype, 'greeting');
      const container = new Container();
      container.bind('greeting').toConstantValue('hello');
      new Context({ container }).execute(Greet).subscribe(console.log);`);
    const { stdout } = spawnSync(process.execPath, ['--input-type=module'], {
      input: code,
      encoding: 'utf8',
    });
    expect(stdout).toBe('hello\n');
  });

  it('every spec passes, unless it asks for injector.container', () => {
    const jest = ['node_modules/jest/bin/jest.js', '--config', 'spec/package/support/slim.jest.config.js'];
    const { stdout } = spawnSync(
      process.execPath,
      ['--experimental-vm-modules', ...jest, '--json', '--silent'],
      {
        cwd: root,
        encoding: 'utf8',
        maxBuffer: 2 ** 28,
      },
    );
    const { testResults, numPassedTests, numRuntimeErrorTestSuites } = JSON.parse(stdout);
    const failed = testResults.flatMap(({ assertionResults }) =>
      assertionResults.filter(({ status }) => status === 'failed'),
    );
    // The stack shows that the spec itself asked, and not rxlegs on its behalf.
    const asked = /"rxlegs-slim"[^]*?\bget container\b.*\n *at .*[\\/]spec[\\/]/;
    const others = failed.filter(({ failureMessages }) => !asked.test(failureMessages[0]));
    expect(others.map(({ fullName, failureMessages }) => `${fullName}: ${failureMessages[0]}`)).toEqual([]);
    expect(numRuntimeErrorTestSuites).toBe(0);
    expect(failed.length).toBeGreaterThan(0);
    expect(numPassedTests).toBeGreaterThan(10 * failed.length);
  }, 900_000);
});
