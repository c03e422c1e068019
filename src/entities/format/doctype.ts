/** The declarations between a doctype's brackets, which the XML parser skips without reading. */
export interface Doctype {
  /** The file with those declarations blanked, since the parser takes any `]>` in them for their end. */
  readonly text: string;
  /** The default values of attributes, with their quotes or else empty, by element and then by attribute. */
  readonly defaults: ReadonlyMap<string, ReadonlyMap<string, Literal>>;
  /** The entities that the file itself gives a value, as they are referred to: `&kg;` or `%common;`. */
  readonly entities: ReadonlyMap<string, string>;
  /** References to parameter entities. */
  readonly references: readonly Literal[];
}

export interface Literal {
  readonly text: string;
  readonly offset: number;
}

const QUOTED = `"[^"]*"|'[^']*'`;
const MISC = /\s+|<!--[^]*?-->|<\?[^]*?\?>/y;
const OPENING = new RegExp(`<!DOCTYPE[^"'[>]*(?:(?:${QUOTED})\\s*){0,2}\\[`, 'y');
const REFERENCE = /%[^\s;<]+;/y;
const KEYWORD = /<![A-Z]+/y;
const WORD = new RegExp(`\\s*(${QUOTED}|\\([^()<>]*\\)|[^\\s"'<>(]+|\\()`, 'y');
const [DECLARATION_END, DOCTYPE_END] = [/\s*>/y, /\]\s*>/y];

/** A doctype that is not well formed is left as it is, for the parser to judge. */
export function readDoctype(text: string): Doctype {
  const doctype = {
    text,
    defaults: new Map<string, Map<string, Literal>>(),
    entities: new Map<string, string>(),
    references: [] as Literal[],
  };
  let at = 0;
  const take = (sticky: RegExp): Literal | undefined => {
    sticky.lastIndex = at;
    const found = sticky.exec(text);
    if (!found) return undefined;
    at = sticky.lastIndex;
    const taken = found[1] ?? found[0];
    return { text: taken, offset: at - taken.length };
  };

  while (take(MISC));
  if (!take(OPENING)) return doctype;
  const start = at;
  for (;;) {
    while (take(MISC));
    const reference = take(REFERENCE);
    const keyword = reference ? undefined : take(KEYWORD);
    if (reference) doctype.references.push(reference);
    else if (!keyword) break;
    else {
      const words: Literal[] = [];
      for (let word; (word = take(WORD));) words.push(word);
      if (!take(DECLARATION_END)) return doctype;
      if (keyword.text === '<!ATTLIST') addDefaults(words, doctype.defaults);
      if (keyword.text === '<!ENTITY') addEntity(words, doctype.entities);
    }
  }
  const end = at;
  if (take(DOCTYPE_END)) doctype.text = text.slice(0, start) + ' '.repeat(end - start) + text.slice(end);
  return doctype;
}

const isQuoted = (word: Literal) => /^["']/.test(word.text);

/** After the element come its attributes, each a name, a type and then a default, `#IMPLIED` or `#REQUIRED`. */
function addDefaults([element, ...words]: Literal[], defaults: Map<string, Map<string, Literal>>): void {
  if (!element) return;
  const own = defaults.get(element.text) ?? new Map<string, Literal>();
  defaults.set(element.text, own);
  let name: string | undefined;
  for (const word of words) {
    if (name === undefined) name = word.text;
    else if (isQuoted(word) || word.text === '#IMPLIED' || word.text === '#REQUIRED') {
      // The first declaration of an attribute stands, also if it gives no default.
      if (!own.has(name)) own.set(name, isQuoted(word) ? word : { ...word, text: '' });
      name = undefined;
    }
  }
}

function addEntity(words: Literal[], entities: Map<string, string>): void {
  const isParameter = words[0]?.text === '%';
  const [name, value] = isParameter ? words.slice(1) : words;
  if (name && value && isQuoted(value)) entities.set(`${isParameter ? '%' : '&'}${name.text};`, value.text);
}
