import { Signal } from 'rxlegs';
import type { Card, Edit, Place } from './types.js';

export class Load extends Signal {}
export class Search extends Signal<string> {}
export class Add extends Signal<Card> {}
export class Rename extends Signal<{ id: string; title: string }> {}
export class Move extends Signal<{ id: string; to: Place }> {}
export class Remove extends Signal<{ id: string }> {}
export class Send extends Signal<Edit> {}
export class Undo extends Signal {}
export class Redo extends Signal {}
