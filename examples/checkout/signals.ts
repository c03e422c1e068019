import { Signal } from 'rxlegs';
import type { Order, Product, Receipt } from './shop-types.js';

export class PlaceOrder extends Signal<Order, Receipt> {}

export class CancelOrder extends Signal {}

export class Search extends Signal<string, Product[]> {}
