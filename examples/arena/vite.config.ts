import { defineConfig } from 'vite';

// A cache of its own, so that it can run beside the other examples.
export default defineConfig({ cacheDir: '../../node_modules/.vite-arena' });
