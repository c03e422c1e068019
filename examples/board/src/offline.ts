// What a reload needs when there is no network: the page's own files, and the cards as they last were.
import type { Board } from './types.js';

const KEY = 'board';

export function rememberBoard(board: Board): void {
  localStorage.setItem(KEY, JSON.stringify(board));
}

export function rememberedBoard(): Board | undefined {
  const text = localStorage.getItem(KEY);
  return text === null ? undefined : (JSON.parse(text) as Board);
}

/** The service worker keeps what passes through it, but on a first visit these files came before it. */
export async function keepPageOffline(): Promise<void> {
  if (navigator.serviceWorker.controller) return;
  const loaded = performance.getEntriesByType('resource').map(({ name }) => name);
  const files = new Set([location.href, ...loaded.filter((url) => !url.includes('/api/'))]);
  await (await caches.open('board')).addAll(files);
  await navigator.serviceWorker.register('/service-worker.js');
}
