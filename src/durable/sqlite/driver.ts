// The package is built without Node's types, so what is used of Node and the drivers is declared here.

export type Value = string | number | null;

/** What `node:sqlite` and libsql have in common. */
export interface Database {
  exec(sql: string): void;
  prepare(sql: string): Statement;
  close(): void;
}

export interface Statement {
  run(...values: Value[]): { lastInsertRowid: number | bigint };
  get(...values: Value[]): unknown;
  all(...values: Value[]): unknown[];
}

type Driver = new (path: string) => Database;

interface Builtins {
  'node:fs': { mkdirSync(path: string, options: { recursive: true }): unknown };
  'node:path': { dirname(path: string): string; resolve(path: string): string };
  'node:timers': { setImmediate(callback: () => void): unknown };
  'node:url': { fileURLToPath(url: URL): string };
  'node:sqlite': { DatabaseSync: Driver } | undefined;
}

export function builtin<N extends keyof Builtins>(name: N): Builtins[N] {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  if (!process?.getBuiltinModule)
    throw new Error('sqliteEngine() needs Node 20.19 or later. In a browser, use indexedDbEngine().');
  return process.getBuiltinModule(name) as Builtins[N];
}

export async function loadDriver(): Promise<Driver> {
  const own = builtin('node:sqlite');
  if (own) return own.DatabaseSync;
  // In a variable, so that neither a bundler nor the compiler asks for what may not be installed.
  const name = 'libsql';
  try {
    return ((await import(/* @vite-ignore */ /* webpackIgnore: true */ name)) as { default: Driver }).default;
  } catch (cause) {
    throw new Error('This Node has no node:sqlite, so sqliteEngine() needs libsql. Run: npm install libsql', {
      cause,
    });
  }
}
