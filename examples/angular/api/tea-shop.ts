// Adds favourites, an account and notes to the shop of examples/checkout.
import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { Shop } from '../../checkout/shop-api.js';
import type { Credentials, Note, User } from '../src/shop-types.js';

export function refusal(status: number, title: string): Error {
  return Object.assign(new Error(title), { status });
}

export class TeaShop extends Shop {
  readonly favourites = new Set(['tea']);
  note: Note = { text: 'Jasmine: 80 °C, two minutes.' };
  readonly #sessions = new Map<string, User>();

  async setFavourite(productId: string, isFavourite: boolean): Promise<void> {
    await delay(this.chargeTime / 3);
    if (productId === 'grinder') throw refusal(409, 'Coffee cannot be a favourite in a tea shop');
    if (isFavourite) this.favourites.add(productId);
    else this.favourites.delete(productId);
  }

  async signIn({ name, password }: Credentials): Promise<{ token: string; user: User }> {
    await delay(this.chargeTime / 3);
    if (password !== 'oolong') throw refusal(401, 'That password is wrong');
    const token = randomUUID();
    this.#sessions.set(token, { name });
    return { token, user: { name } };
  }

  userOf(authorization = ''): User {
    const user = this.#sessions.get(authorization.replace('Bearer ', ''));
    if (!user) throw refusal(401, 'Sign in first');
    return user;
  }

  saveNote({ text }: Note): void {
    this.note = { text };
    this.emit('log', 'saved the note');
  }
}
