import { defineConfig } from 'vite';
import { createApi } from './server/api.js';

// Slow enough to see the busy indicator, and a refused move before it rolls back.
const latency = Number(process.env.BOARD_LATENCY ?? 400);

export default defineConfig({
  plugins: [
    {
      name: 'board-api',
      configureServer: ({ middlewares }) => void middlewares.use('/api', createApi(latency)),
      configurePreviewServer: ({ middlewares }) => void middlewares.use('/api', createApi(latency)),
    },
  ],
  // The inspector shows the names of classes.
  build: { rolldownOptions: { output: { keepNames: true } } },
  preview: { headers: { 'content-security-policy': "default-src 'self'" } },
});
