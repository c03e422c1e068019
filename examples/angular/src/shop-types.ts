export type * from '../../checkout/shop-types';
