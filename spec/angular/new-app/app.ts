// The root component that new-app.package.ts gives a new Angular app.
import { Component, inject } from '@angular/core';
import { Context, labelAll, Signal } from 'rxlegs';
import { injectRequest } from 'rxlegs/angular';

class Greet extends Signal<string, string> {}

class SayHello {
  execute(name: string) {
    return `Hello, ${name}!`;
  }
}

labelAll({ Greet, SayHello });

@Component({
  selector: 'app-root',
  template: `
    <button (click)="greet.send('Ada')">Greet</button>
    <h1>{{ greet.value() }}</h1>
    <p>{{ container() }}</p>
  `,
})
export class App {
  readonly #context = inject(Context);
  protected readonly greet = injectRequest(Greet);

  constructor() {
    this.#context.commands.map(Greet).toCommand(SayHello);
  }

  protected container() {
    try {
      return this.#context.injector.container && 'There is a container';
    } catch (error) {
      return String(error);
    }
  }
}
