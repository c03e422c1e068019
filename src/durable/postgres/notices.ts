import type { RunChange } from '../engine.js';

/** What every process is told when a run has changed. */
export interface Notice extends RunChange {
  readonly hasKey: boolean;
}

/** Of `durable_run`. */
export const NOTICE_COLUMNS =
  'workflow, id, status, is_cancelled AS "isCancelled", key IS NOT NULL AS "hasKey"';

// A notification holds under 8,000 bytes, and an id may be longer.
const PART_LENGTH = 7_900;

/**
 * Cuts notices into payloads for NOTIFY, each led by its number and the count. PostgreSQL delivers those
 * of one transaction together and in order. They are ASCII, so that a cut splits no character.
 */
export function toPayloads(notices: readonly Notice[]): string[] {
  const text = JSON.stringify(notices, ['workflow', 'id', 'status', 'isCancelled', 'hasKey']).replace(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const length = Math.ceil(text.length / PART_LENGTH);
  return Array.from(
    { length },
    (_, at) => `${at + 1}/${length} ${text.slice(at * PART_LENGTH, (at + 1) * PART_LENGTH)}`,
  );
}

/** Puts payloads together again. */
export class NoticeReader {
  #text = '';

  /** Gives no notices until the last part, and undefined for what it cannot read. */
  read(payload: string): Notice[] | undefined {
    const [lead, number, count] = /^(\d+)\/(\d+) /.exec(payload) ?? [];
    if (lead === undefined) return undefined;
    this.#text = (number === '1' ? '' : this.#text) + payload.slice(lead.length);
    if (number !== count) return [];
    try {
      const notices: unknown = JSON.parse(this.#text);
      return Array.isArray(notices) && notices.every(isNotice) ? notices : undefined;
    } catch {
      return undefined;
    }
  }
}

function isNotice(value: unknown): value is Notice {
  const { workflow, id, status } = Object(value) as Partial<Notice>;
  return [workflow, id, status].every((field) => typeof field === 'string');
}
