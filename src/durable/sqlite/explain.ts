const IN_USE =
  'another process or context is using it. SQLite serves one at a time, so stop the other, or use postgresEngine()';

/** By SQLite's primary result code. */
const CAUSES: Record<number, string> = {
  5: IN_USE,
  6: IN_USE,
  8: 'it or its folder is read-only',
  10: 'the disk failed to read or write, and may be full',
  11: 'it is damaged. Restore it from a backup',
  13: 'the disk is full',
  14: 'it cannot be opened or created. Check that it is a file, and that it and its folder are not read-only',
  26: 'it is not a SQLite database',
};

/** Names the file and the cause, where SQLite says only "database is locked". */
export function explain(path: string, cause: unknown): Error {
  const { errcode, rawCode, message } = cause as { errcode?: number; rawCode?: number; message: string };
  // libsql gives the code of a failure to open only at the end of its message.
  const code =
    errcode ?? rawCode ?? Number(/^(?:ConnectionFailed|Unable to open).*: (\d+)\W*$/.exec(message)?.[1]);
  // Making the folder fails with one of Node's codes.
  const isDenied = /^(EACCES|EPERM|EROFS):/.test(message);
  const reason = CAUSES[isDenied ? 8 : code & 0xff] ?? message;
  return new Error(`Cannot keep durable runs in ${path}: ${reason}.`, { cause });
}
