import { Signal } from 'rxlegs';
import type { Order, Receipt } from './shop-types';

export class Search extends Signal<string> {}

export class PlaceOrder extends Signal<Order, Receipt> {}

export class CancelOrder extends Signal {}

export class OrderPlaced extends Signal<Receipt> {}
