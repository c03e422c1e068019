export type * from '../../checkout/shop-types.js';

export interface Credentials {
  name: string;
  password: string;
}

export interface User {
  name: string;
}

export interface Note {
  text: string;
}
