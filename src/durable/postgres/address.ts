/** Where the runs are. Only `url` holds the password. */
export interface Address {
  readonly url: string;
  readonly name: string;
  readonly schema: string;
}

// Not `new URL`, which refuses the empty host of a Unix socket and puts its input in its error.
const URL_PARTS = /^postgres(?:ql)?:\/\/(?:[^/?#]*@)?([^/?#]*)([^?#]*)(\?[^#]*)?(#.*)?$/i;
const HOST_AND_PORT = /^(?:\[[\da-f:.]+\]|[^\s:,=]*)(?::\d{1,5})?$/i;
/** An @ in a parameter's name, which ends a password that has both a / and a ? in it. */
const STRAY_AT = /[?&][^=&]*@/;

/** Names a URL's server and database for errors. A faulty URL is never quoted, as any part may be the password. */
export function describeServer(url: unknown): string {
  const refuse = (fault: string) =>
    new TypeError(
      `The URL given to postgresEngine ${fault}. Write postgres://user:password@host:5432/database.`,
    );
  if (typeof url !== 'string') throw refuse(url === undefined ? 'is undefined' : 'is not a string');
  if (url.trim() === '') throw refuse('is empty');

  const parts = URL_PARTS.exec(url.trim());
  if (!parts) throw refuse('does not start with postgres://');
  const [, host = '', path = '', query = '', fragment] = parts;
  if (
    fragment !== undefined ||
    path.includes('@') ||
    STRAY_AT.test(query) ||
    (!path && query.includes('@'))
  ) {
    throw refuse('has a #, /, ? or @ out of place, so encode the password with encodeURIComponent');
  }
  if (!HOST_AND_PORT.test(host)) throw refuse('does not have one valid host and port');
  if (/password=/i.test(path)) throw refuse('has no ? before its parameters');
  return `PostgreSQL at ${host}${path}`;
}

/** pg-boss writes the name into function bodies, where quoting is not enough, and allows 50 bytes. */
export function checkSchema(schema: unknown): void {
  if (typeof schema === 'string' && /^[\w-]{1,50}$/.test(schema)) return;
  throw new TypeError(
    `postgresEngine cannot use the schema ${JSON.stringify(schema)}. Use 1 to 50 ASCII letters, digits, _ or -.`,
  );
}
