import { parseXml, XmlCdata, XmlElement, XmlError, XmlText } from '@rgrove/parse-xml';
import { readDoctype, type Doctype, type Literal } from './doctype.js';
import { lastAtOrBefore, type Place, type Problems, type Source } from './problems.js';

const MAX_DEPTH = 256;
const CLOSERS: Readonly<Record<string, string>> = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>' };

/** Text that may be pieced together from a file, and the way back from an offset in it. */
export interface Excerpt {
  readonly text: string;
  placeOf(offset: number): Place;
}

/** The root element, with offsets into the source, or `undefined` after reporting bad syntax. */
export function readXml(source: Source, problems: Problems): XmlElement | undefined {
  // XML allows nothing before its declaration, so blank space there is moved behind it.
  const doctype = readDoctype(source.text.replace(/^(\s+)(<\?xml\s[^>]*>)/, '$2$1'));
  const { text } = doctype;
  const tooDeep = findTooDeep(text);
  if (tooDeep >= 0) {
    problems.add({ source, offset: tooDeep }, `Elements are nested deeper than the limit of ${MAX_DEPTH}.`);
    return undefined;
  }
  try {
    const options = { includeOffsets: true, preserveCdata: true, preserveComments: true };
    const { root } = parseXml(text, options);
    if (root) applyDefaults(root, doctype, (offset, message) => problems.add({ source, offset }, message));
    return root ?? undefined;
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const hint = text.includes('<') ? '' : ' load() takes the content of a file, not its path.';
    const message = text.trim() === '' ? 'The file is empty.' : explain(error, doctype) + hint;
    problems.add({ source, offset: offsetOfCodePoint(text, error.pos) }, message);
    return undefined;
  }
}

function explain({ message }: XmlError, { entities }: Doctype): string {
  const reason = message.slice(0, message.search(/ \(line \d+, column \d+\)\n/));
  const reference = /^Named entity isn't defined: (.*)/.exec(reason)?.[1] ?? '';
  return entities.has(reference) ? notExpanded(reference) : `Bad XML: ${reason}.`;
}

function notExpanded(reference: string): string {
  return `${reference} is declared, but declared entities are not expanded. Write its value in its place.`;
}

/** Gives elements the attributes that the doctype declares a default for. */
function applyDefaults(
  root: XmlElement,
  doctype: Doctype,
  report: (offset: number, message: string) => void,
): void {
  for (const { text, offset } of doctype.references) {
    const value = doctype.entities.get(text)?.slice(1, -1) ?? '';
    if (value.includes('<!ATTLIST') && /["']/.test(value)) report(offset, notExpanded(text));
  }
  const valueOf = ({ text, offset }: Literal) => {
    try {
      return parseXml(`<a value=${text}/>`).root?.attributes.value;
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      report(offset, explain(error, doctype));
      return '';
    }
  };
  // Inherited and read on demand, so that a default for an attribute which the format lacks is no mistake.
  const prototypes = new Map<string, object>();
  for (const [element, literals] of doctype.defaults) {
    const prototype = Object.create(null) as object;
    for (const [name, literal] of literals) {
      let value: string | undefined;
      if (literal.text) Object.defineProperty(prototype, name, { get: () => (value ??= valueOf(literal)) });
    }
    prototypes.set(element, prototype);
  }
  const apply = ({ name, attributes, children }: XmlElement) => {
    Object.setPrototypeOf(attributes, prototypes.get(name) ?? null);
    for (const child of children) if (child instanceof XmlElement) apply(child);
  };
  if (prototypes.size > 0) apply(root);
}

/** The text of an element, in which CDATA marks, comments and references such as `&lt;` shift the offsets. */
export function excerptOf(element: XmlElement, source: Source): Excerpt {
  let text = '';
  const starts: number[] = [];
  const offsets: number[] = [];
  const align = (start: number, offset: number) => void (starts.push(start), offsets.push(offset));

  for (const node of element.children) {
    if (!(node instanceof XmlText)) continue;
    if (node instanceof XmlCdata) align(text.length, node.start + '<![CDATA['.length);
    else {
      align(text.length, node.start);
      let shrunk = 0;
      for (const { 0: reference, index } of source.text.slice(node.start, node.end).matchAll(/&[^;]+;/g)) {
        const width = (node.text.codePointAt(index - shrunk) ?? 0) > 0xffff ? 2 : 1;
        align(text.length + index - shrunk + width, node.start + index + reference.length);
        shrunk += reference.length - width;
      }
    }
    text += node.text;
  }
  return {
    text,
    placeOf(offset) {
      const piece = lastAtOrBefore(starts, offset);
      return { source, offset: (offsets[piece] ?? element.start) + offset - (starts[piece] ?? 0) };
    },
  };
}

/** The parser recurses, so the depth is measured first. Anything malformed is left for it to report. */
function findTooDeep(text: string): number {
  const marks = /<!--|<!\[CDATA\[|<\?|<!|<\/|<|\/>|["'>]/g;
  let depth = 0;
  let inTag = false;
  for (let found; (found = marks.exec(text));) {
    const [mark] = found;
    const closer = inTag && (mark === '"' || mark === "'") ? mark : CLOSERS[mark];
    if (closer) {
      const end = text.indexOf(closer, marks.lastIndex);
      if (end < 0) break;
      marks.lastIndex = end + closer.length;
    } else if (mark === '<') {
      if (++depth > MAX_DEPTH) return found.index;
      inTag = true;
    } else if (mark === '<!') inTag = false;
    else if (mark === '</' || mark.endsWith('>')) {
      if (mark === '</' || (inTag && mark === '/>')) depth = Math.max(0, depth - 1);
      inTag = false;
    }
  }
  return -1;
}

function offsetOfCodePoint(text: string, count: number): number {
  let offset = 0;
  for (let seen = 0; seen < count; seen++) offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  return offset;
}
