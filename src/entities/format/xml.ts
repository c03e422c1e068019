import { parseXml, XmlCdata, XmlElement, XmlError, XmlText } from '@rgrove/parse-xml';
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
  const tooDeep = findTooDeep(source.text);
  if (tooDeep >= 0) {
    problems.add({ source, offset: tooDeep }, `Elements are nested deeper than the limit of ${MAX_DEPTH}.`);
    return undefined;
  }
  // XML allows nothing before its declaration, so blank space there is moved behind it.
  const text = source.text.replace(/^(\s+)(<\?xml\s[^>]*>)/, '$2$1');
  try {
    const options = { includeOffsets: true, preserveCdata: true, preserveComments: true };
    return parseXml(text, options).root ?? undefined;
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const reason = error.message.slice(0, error.message.search(/ \(line \d+, column \d+\)\n/));
    const hint = text.includes('<') ? '' : ' load() takes the content of a file, not its path.';
    const message = text.trim() === '' ? 'The file is empty.' : `Bad XML: ${reason}.${hint}`;
    problems.add({ source, offset: offsetOfCodePoint(text, error.pos) }, message);
    return undefined;
  }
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
