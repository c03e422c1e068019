import { changeDetection } from './set-up.js';
import {
  createEnvironmentInjector,
  EnvironmentInjector,
  ErrorHandler,
  runInInjectionContext,
} from '@angular/core';
import { ComponentFixtureAutoDetect, TestBed } from '@angular/core/testing';
import { BrowserTestingModule, platformBrowserTesting } from '@angular/platform-browser/testing';
import { afterEach, beforeAll } from '@jest/globals';
import { JSDOM } from 'jsdom';
import { Context } from 'rxlegs';

// Jest's own jsdom environment would take away `fetch` and `TextDecoder`.
const { window } = new JSDOM('<!doctype html><body>', { url: 'https://shop.example/app/' });
// A short spec could otherwise end before the page has loaded, which Jest warns of.
const loaded = new Promise((resolve) => window.addEventListener('load', resolve));
beforeAll(() => loaded);
Object.assign(globalThis, { document: window.document, Node: window.Node });
TestBed.initTestEnvironment(BrowserTestingModule, platformBrowserTesting());
afterEach(() => void TestBed.resetTestingModule());

/** Starts a test application. `handled` collects what reaches its `ErrorHandler`. */
export function start(...providers) {
  const handled = [];
  const handler = { provide: ErrorHandler, useValue: { handleError: (error) => handled.push(error) } };
  // With zone.js, a fixture would otherwise not render by itself.
  const autoDetect = { provide: ComponentFixtureAutoDetect, useValue: true };
  TestBed.configureTestingModule({ providers: [changeDetection, autoDetect, handler, ...providers] });
  return { handled, context: TestBed.inject(Context, null) };
}

/** An injector beneath the application's, as the router makes for a route's providers. */
export function nest(providers, parent = TestBed.inject(EnvironmentInjector)) {
  const injector = createEnvironmentInjector(providers, parent);
  return { injector, context: injector.get(Context), run: (work) => runInInjectionContext(injector, work) };
}
