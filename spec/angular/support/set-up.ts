import '@angular/compiler';
import { provideZoneChangeDetection, VERSION } from '@angular/core';
import { expect } from '@jest/globals';

/** What .ci/angular asked for. `npm test` is zoneless, on the root's Angular. */
export const { version, hasZone } = globalThis.angularSetUp ?? { version: 21, hasZone: false };
expect([Number(VERSION.major), 'Zone' in globalThis]).toEqual([version, hasZone]);

export const changeDetection = hasZone ? [provideZoneChangeDetection()] : [];
