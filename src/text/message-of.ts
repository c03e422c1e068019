/** The message of whatever was thrown. It never throws itself. */
export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message ?? error;
  return Object(message) === message ? Object.prototype.toString.call(message) : String(message);
}
