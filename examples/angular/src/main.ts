import { bootstrapApplication } from '@angular/platform-browser';
import { indexedDbEngine } from 'rxlegs/durable/indexeddb';
import { App } from './app';
import { appConfig } from './app-config';

bootstrapApplication(App, appConfig(indexedDbEngine('leaf-and-kettle'))).catch(console.error);
