import { XmlCdata, XmlElement, XmlText } from '@rgrove/parse-xml';
import { quote, type Place, type Problems, type Source } from './problems.js';
import { excerptOf, type Excerpt } from './xml.js';

interface Shape {
  readonly attributes: readonly string[];
  /** An element with no list of children holds text. */
  readonly children?: readonly string[];
}

const TEXT: Shape = { attributes: [] };
const TEMPLATE: Shape = { attributes: ['id', 'extends', 'class'], children: ['component', 'class'] };
const PATHS = ['componentClassPath', 'entityClassPath'];
const TOP_LEVEL = ['stylesheet', 'settings', 'base', 'template', 'select', 'random'];
const SHAPES: Readonly<Record<string, Shape>> = {
  stylesheet: { attributes: ['type'] },
  settings: { attributes: PATHS, children: PATHS },
  base: TEMPLATE,
  template: TEMPLATE,
  component: { attributes: ['class', 'id', 'rules'], children: ['class', 'rule'] },
  select: { attributes: ['id', 'useTemplate'], children: ['option'] },
  option: { attributes: ['id', 'useTemplate', 'useRandom'], children: [] },
  random: { attributes: ['id', 'useTemplate', 'suffixCount'], children: [] },
};

/** A name as a file gives it, and the element that does. */
export interface Reference {
  readonly name: string;
  readonly place: Place;
}

/** An element that has been checked against the format. It keeps only the children that it may have. */
export class Element implements Place {
  readonly name: string;
  readonly offset: number;
  readonly children: Element[] = [];
  /** Whether a mistake in its attributes or children has been reported. */
  hasUnknowns = false;
  readonly #xml: XmlElement;
  readonly #problems: Problems;
  /** A misspelt attribute is read as the one suggested, so that it is one mistake and not also a missing one. */
  readonly #attributes: Record<string, string | undefined>;

  constructor(
    xml: XmlElement,
    readonly source: Source,
    problems: Problems,
    name = xml.name,
  ) {
    this.name = name;
    this.offset = xml.start;
    this.#xml = xml;
    this.#problems = problems;
    this.#attributes = xml.attributes;
    if (xml.isRootNode) this.#readChildren(TOP_LEVEL);
    else {
      const { attributes, children } = SHAPES[name] ?? TEXT;
      this.#checkAttributes(attributes);
      this.#readChildren(children);
    }
  }

  get excerpt(): Excerpt {
    return excerptOf(this.#xml, this.source);
  }

  /** An attribute's value, unless it is absent or blank. */
  attribute(name: string): string | undefined {
    return this.#attributes[name]?.trim() || undefined;
  }

  required(name: string): string | undefined {
    const value = this.attribute(name);
    if (value === undefined) this.#problems.add(this, `<${this.name}> needs the attribute '${name}'.`);
    return value;
  }

  all(name: string): Element[] {
    return this.children.filter((child) => child.name === name);
  }

  /** The names in an attribute, and then those in the text of each `childName` child. */
  list(attribute: string, childName = attribute): Reference[] {
    const split = (text: string | undefined, place: Place) =>
      (text?.match(/[^\s,]+/g) ?? []).map((name) => ({ name, place }));
    const inChildren = this.all(childName).flatMap((child) => {
      const names = split(child.excerpt.text, child);
      if (names.length === 0 && childName === 'class') this.#problems.add(child, '<class> is empty.');
      return names;
    });
    return split(this.#attributes[attribute], this).concat(inChildren);
  }

  #checkAttributes(allowed: readonly string[]): void {
    for (const name of Object.keys(this.#attributes)) {
      if (allowed.includes(name) || name === 'xmlns' || name.includes(':')) continue;
      const meant = this.#problems.nearest(name, allowed);
      this.#problems.add(this, `<${this.name}> has no attribute ${quote(name)}.`, meant);
      if (meant) this.#attributes[meant] ??= this.#attributes[name];
      else this.hasUnknowns = true;
    }
  }

  #readChildren(allowed: readonly string[] | undefined): void {
    const { source } = this;
    for (const node of this.#xml.children) {
      if (node instanceof XmlElement) {
        const isKnown = allowed?.includes(node.name);
        const meant = isKnown ? node.name : this.#problems.nearest(node.name, allowed ?? []);
        if (!isKnown) {
          const holds = !allowed ? 'only text' : allowed.map((name) => `<${name}>`).join(', ') || 'nothing';
          const message = `<${this.name}> cannot hold ${quote(node.name)}. It holds ${holds}.`;
          this.#problems.add({ source, offset: node.start }, message, meant);
        }
        if (meant) this.children.push(new Element(node, source, this.#problems, meant));
        else this.hasUnknowns = true;
      } else if (allowed && node instanceof XmlText && /\S/.test(node.text)) {
        const offset = node.start + (node instanceof XmlCdata ? 0 : node.text.search(/\S/));
        this.#problems.add(
          { source, offset },
          `<${this.name}> cannot hold the text ${quote(node.text.trim())}.`,
        );
        this.hasUnknowns = true;
      }
    }
  }
}
