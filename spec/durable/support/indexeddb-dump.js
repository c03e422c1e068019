// Copies a whole IndexedDB database to plain data and back, with nothing of rxlegs.
import { openDB } from 'idb';

export async function dump(name) {
  const database = await openDB(name);
  const stores = {};
  for (const storeName of database.objectStoreNames) {
    const { store } = database.transaction(storeName);
    const indexes = [...store.indexNames].map((each) => store.index(each));
    stores[storeName] = {
      options: { keyPath: store.keyPath, autoIncrement: store.autoIncrement },
      indexes: indexes.map(({ name, keyPath, unique }) => ({ name, keyPath, unique })),
      keys: await store.getAllKeys(),
      values: await store.getAll(),
    };
  }
  database.close();
  return { version: database.version, stores };
}

export async function restore(name, { version, stores }) {
  const database = await openDB(name, version, {
    upgrade(database) {
      for (const [storeName, { options, indexes, keys, values }] of Object.entries(stores)) {
        const store = database.createObjectStore(storeName, options);
        for (const { name, keyPath, unique } of indexes) store.createIndex(name, keyPath, { unique });
        values.forEach((value, index) => store.put(value, options.keyPath ? undefined : keys[index]));
      }
    },
  });
  database.close();
}
