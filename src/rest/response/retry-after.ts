import { asyncScheduler } from 'rxjs';

/** The ms that a `Retry-After` header asks for (RFC 9110), if there is one that can be read. */
export function retryAfter(headers: Headers): number | undefined {
  const value = headers.get('retry-after')?.trim() ?? '';
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  const date = httpDate(value);
  // The server's own clock is the one that its date refers to.
  const now = httpDate(headers.get('date')?.trim() ?? '') ?? asyncScheduler.now();
  return date === undefined ? undefined : Math.max(0, date - now);
}

function httpDate(text: string): number | undefined {
  // Date.parse alone would find a date in "-1", and read the asctime form as local time.
  if (!/^[a-z]{3,9},? [\w -]{6,11} \d\d:\d\d:\d\d (GMT|\d{4})$/i.test(text)) return undefined;
  const time = Date.parse(/GMT$/i.test(text) ? text : `${text} GMT`);
  return Number.isNaN(time) ? undefined : time;
}
