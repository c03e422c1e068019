import { mergeApplicationConfig } from '@angular/core';
import { bootstrapApplication, type BootstrapContext } from '@angular/platform-browser';
import { provideServerRendering, RenderMode, withRoutes } from '@angular/ssr';
import { memoryEngine } from 'rxlegs/durable';
import { App } from './app';
import { appConfig } from './app-config';

const providers = [provideServerRendering(withRoutes([{ path: '**', renderMode: RenderMode.Server }]))];

// Orders live in the visitor's browser, so each render gets an empty engine.
export default (context: BootstrapContext) =>
  bootstrapApplication(App, mergeApplicationConfig(appConfig(memoryEngine()), { providers }), context);
