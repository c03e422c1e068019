// A Jest transform that turns `async` functions into promise chains.
module.exports = {
  async processAsync(source, sourcefile) {
    const { transform } = await import('esbuild');
    return transform(source, {
      sourcefile,
      loader: sourcefile.endsWith('.ts') ? 'ts' : 'js',
      sourcemap: sourcefile.endsWith('.ts') && 'inline',
      supported: { 'async-await': false, 'async-generator': false, 'for-await': false },
      tsconfigRaw: { compilerOptions: { experimentalDecorators: true, useDefineForClassFields: true } },
    }).then(({ code }) => ({ code }));
  },
};
