import { undiciTransport } from '../../../dist/rest/undici/index.js';
import { get as onTransport } from './rxlegs-rest.js';

export const get = (origin) => onTransport(origin, { transport: undiciTransport() });
