// An app may re-export several entry points from one file, so no two give one name to different things.
export * from 'rxlegs';
export * from 'rxlegs/rest';
export * from 'rxlegs/views';
export * from 'rxlegs/pool';
export * from 'rxlegs/angular';
export * from 'rxlegs/entities';
export * from 'rxlegs/inspect';
export * from 'rxlegs/rest/undici';
export * from 'rxlegs/durable';
export * from 'rxlegs/durable/sqlite';
export * from 'rxlegs/durable/indexeddb';
export * from 'rxlegs/durable/postgres';
export * from 'rxlegs/testing';
