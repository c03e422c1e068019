// Bare fetch with the AbortController that any client needs in order to cancel a request.
import { get as bare } from './fetch.js';

export const get = (origin) => bare(origin, () => ({ signal: new AbortController().signal }));
