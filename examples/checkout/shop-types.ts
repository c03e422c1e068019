// What the shop API and its clients exchange. Prices are in cents.

export interface Product {
  id: string;
  name: string;
  price: number;
  stock: number;
}

export interface Order {
  id: string;
  productId: string;
  quantity: number;
  /** The bank declines a card that ends in 0002. */
  card: string;
}

export interface Reservation {
  id: string;
  order: Order;
  total: number;
}

export interface Charge {
  id: string;
  orderId: string;
  amount: number;
}

export interface Receipt {
  id: string;
  orderId: string;
  amount: number;
}
