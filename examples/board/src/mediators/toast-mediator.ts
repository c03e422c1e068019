import { Context, inject } from 'rxlegs';
import { HttpError, NetworkError } from 'rxlegs/rest';
import { Mediator } from 'rxlegs/views';
import type { BoardToast } from '../views/board-toast.js';

export class ToastMediator extends Mediator<BoardToast> {
  @inject(Context) context!: Context;

  initialize() {
    this.listen(this.context.errors$, ({ error, source }) => {
      if (error instanceof HttpError) return this.view.show(error.problem?.detail ?? error.message);
      if (error instanceof NetworkError)
        return this.view.show('The server cannot be reached, so that did not go through.');
      console.error('%s failed:', source, error);
      this.view.show('Something went wrong. The console has the details.');
    });
  }
}
