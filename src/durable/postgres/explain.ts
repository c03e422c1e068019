import { messageOf } from '../../text/index.js';
import type { Address } from './address.js';

/** A SQLSTATE, or a system error such as ECONNREFUSED. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

function adviceFor(code: string | undefined, schema: string): string {
  switch (code) {
    case 'ECONNREFUSED':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return 'Check the host and port in the URL, and that the server is running.';
    case '28000':
    case '28P01':
      return 'Check the user and password in the URL.';
    case '3D000':
      return 'Create the database, or correct the URL.';
    case '42501':
      return (
        `The user needs CREATE on the database or on the schema "${schema}" the first time, and after that ` +
        'USAGE on the schema and SELECT, INSERT, UPDATE and DELETE on its tables.'
      );
    default:
      return '';
  }
}

/** Names the server and says what to do. It has no `cause`, since pg's errors may carry the client, password and all. */
export function explain(error: unknown, { name, schema }: Address): Error {
  // A host with several addresses fails with an AggregateError that has no message. pg-boss emits plain objects.
  const { message, errors } = Object(error) as { message?: string; errors?: unknown[] };
  const reason = (message || messageOf(errors?.[0] ?? error)).replace(/\.$/, '');
  // Asked for a password that it does not have, pg fails by itself, with no code.
  const code = codeOf(error) ?? (reason.includes('client password must be') ? '28P01' : undefined);
  const explained = new Error(`${name}: ${reason}. ${adviceFor(code, schema)}`.trim());
  return code === undefined ? explained : Object.assign(explained, { code });
}
