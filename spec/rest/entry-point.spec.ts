import { describe, expect, it } from '@jest/globals';
import { build } from 'esbuild';
import { track } from 'rxlegs/rest';
import { hintsOf } from '../../src/rest/request/hints.js';
import { fake, reply, watch } from './support/fakes.js';

describe('rxlegs/rest', () => {
  it('loads no package but rxjs, and so nothing of undici or Node', async () => {
    const { metafile } = await build({
      entryPoints: ['src/rest/index.ts'],
      bundle: true,
      packages: 'external',
      format: 'esm',
      write: false,
      metafile: true,
    });
    const imports = Object.values(metafile.outputs).flatMap((output) =>
      output.imports.map(({ path }) => path),
    );
    expect([...new Set(imports)]).toEqual(['rxjs']);
  });

  it('tracks a call with its progress', () => {
    const { api } = fake((request) => (request.progress({ phase: 'download', loaded: 1 }), reply(7)));
    const task = track((progress) => api.get('/x', { progress }));
    expect([task.status, task.result, task.progress?.loaded]).toEqual(['complete', 7, 1]);
  });

  it('tells its own transports when text will do, even through an interceptor’s copy', () => {
    const { api, raw, requests } = fake(undefined, {
      interceptors: [(request, next) => next({ ...request })],
    });
    [api.get('/x'), api.pages('/x'), api.stream('/x'), raw.get('/x')].forEach(watch);
    expect(requests.map((request) => hintsOf(request).text)).toEqual([true, true, false, false]);
  });
});
