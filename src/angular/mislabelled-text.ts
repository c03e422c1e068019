type Table = ReadonlyMap<string, readonly number[]>;

const tables = /* @__PURE__ */ new Map<string, Table>();
const NEVER_UTF8 = [0xff];

/**
 * Servers often declare a legacy charset over JSON that is really UTF-8. XHR and Angular 22 believe them, and
 * give `Ã©` for `é`. This gets the bytes back and, as the other transports do, tries UTF-8 on them first.
 */
export class MislabelledText {
  readonly #encoding: string;
  readonly #utf8 = new TextDecoder('utf-8', { fatal: true });
  /** What has been taken and not given, since it ends in mid-character if it is UTF-8. */
  #held = '';
  #isStopped = false;

  /** Gives nothing for Unicode, or for a charset that Angular cannot have used. */
  static under(charset: string | undefined): MislabelledText | undefined {
    try {
      const { encoding } = new TextDecoder(charset);
      return encoding.startsWith('utf') ? undefined : new MislabelledText(encoding);
    } catch {
      return undefined;
    }
  }

  private constructor(encoding: string) {
    this.#encoding = encoding;
  }

  /** The text has proved to be right as it is. */
  stop(): void {
    this.#isStopped = true;
  }

  /** Takes the next piece of the text, and gives it as UTF-8 would have read it, if that fits. */
  repair(piece: string, isLast: boolean): string {
    const text = this.#held + piece;
    this.#held = '';
    if (this.#isStopped || !/[\x80-\uffff]/.test(text)) return text;
    const table = tableOf(this.#encoding);
    // What follows the last ASCII character waits, as the next chunk may decide how to read it.
    let end = text.length;
    while (!isLast && text.charCodeAt(end - 1) > 0x7f) end--;
    const ready = text.slice(0, end);
    const bytes: number[] = [];
    for (const character of ready) bytes.push(...(table.get(character) ?? NEVER_UTF8));
    try {
      const repaired = this.#utf8.decode(new Uint8Array(bytes));
      this.#held = text.slice(end);
      return repaired;
    } catch {
      this.stop();
      return text;
    }
  }
}

/** The bytes of each character. The platform has a decoder for a legacy charset, but no encoder. */
function tableOf(encoding: string): Table {
  const known = tables.get(encoding);
  if (known) return known;
  const table = new Map<string, number[]>();
  const decoder = new TextDecoder(encoding);
  const learn = (...bytes: number[]) => {
    const character = decoder.decode(new Uint8Array(bytes), { stream: true });
    decoder.decode();
    if (!table.has(character)) table.set(character, bytes);
    return character;
  };
  for (let first = 0; first < 256; first++) {
    if (learn(first) === '') for (let second = 0; second < 256; second++) learn(first, second);
  }
  table.delete('\ufffd');
  tables.set(encoding, table);
  return table;
}
