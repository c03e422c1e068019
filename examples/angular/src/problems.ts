import { ErrorHandler, Injectable, signal } from '@angular/core';
import { NetworkError, HttpError } from 'rxlegs/rest';

/** Shows each failure that had no caller, such as that of a dispatched search. */
@Injectable({ providedIn: 'root' })
export class Problems extends ErrorHandler {
  readonly latest = signal('');

  override handleError(error: unknown) {
    super.handleError(error);
    this.latest.set(explain(error));
  }
}

export function explain(error: unknown): string {
  if (error instanceof HttpError && error.problem?.title) return `${error.problem.title}.`;
  if (error instanceof NetworkError) return 'The shop cannot be reached.';
  return error instanceof Error ? error.message : String(error);
}
