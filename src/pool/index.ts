export { InjectingFactory, InjectingFactoryBuilder } from './injecting-factory.js';
export { InjectingObjectPool } from './injecting-object-pool.js';
export { ObjectPool, type PoolOptions } from './object-pool.js';
export { PooledRendererFactory, PooledRendererFactoryProvider } from './pooled-renderer-factory.js';
