import type { Routes } from '@angular/router';
import { injectSignal, provideRxlegs } from 'rxlegs/angular';
import { isSignedIn } from '../account/account';
import { notesConfig, OpenNote } from './notes';
import { NotesPage } from './notes-page';

export default [
  {
    path: '',
    providers: [provideRxlegs(notesConfig)],
    canActivate: [isSignedIn],
    resolve: { note: () => injectSignal(OpenNote).call() },
    component: NotesPage,
  },
] satisfies Routes;
