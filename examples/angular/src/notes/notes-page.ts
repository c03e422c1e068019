import { Component, input } from '@angular/core';
import { injectRequest } from 'rxlegs/angular';
import { explain } from '../problems';
import type { Note } from '../shop-types';
import { EditNote } from './notes';

@Component({
  template: `
    <h1>Tasting notes</h1>
    <p class="hint">They are saved when you pause. Leave in mid-word, and they are saved then.</p>
    <div class="card form">
      <textarea
        #box
        aria-label="Notes"
        rows="9"
        [value]="note().text"
        (input)="edit.send({ text: box.value })"
      ></textarea>
      @if (edit.error(); as error) {
        <p class="notice" role="alert">Not saved. {{ explain(error) }}</p>
      } @else {
        <p class="hint" role="status">{{ edit.pending() ? 'Saving…' : 'Saved' }}</p>
      }
    </div>
  `,
})
export class NotesPage {
  readonly note = input.required<Note>();
  protected readonly edit = injectRequest(EditNote);
  protected readonly explain = explain;
}
