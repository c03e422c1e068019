// Bundles page.js for the browser as an app would, and prints the code and every warning.
import { fileURLToPath } from 'node:url';

const entry = fileURLToPath(new URL('page.js', import.meta.url));
const bundlers = {
  async esbuild() {
    const { build } = await import('esbuild');
    const options = { entryPoints: [entry], bundle: true, platform: 'browser', minify: true, write: false };
    const { outputFiles, warnings } = await build(options);
    return { code: outputFiles[0].text, warnings };
  },
  async vite() {
    const { build, createLogger } = await import('vite');
    const warnings = [];
    const warn = (message) => warnings.push(message);
    const { output } = await build({
      configFile: false,
      customLogger: { ...createLogger('error'), warn, warnOnce: warn },
      logLevel: 'warn',
      build: { write: false, rolldownOptions: { input: entry, output: { format: 'iife' } } },
    });
    return { code: output[0].code, warnings };
  },
};
console.log(JSON.stringify(await bundlers[process.argv[2]]()));
