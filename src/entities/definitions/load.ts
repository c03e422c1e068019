import { Element } from '../format/element.js';
import type { Problems, Source } from '../format/problems.js';
import { readStylesheet } from '../format/stylesheet.js';
import { readXml, type Excerpt } from '../format/xml.js';
import { Assignments } from './assignments.js';
import { Catalog } from './catalog.js';
import { checkStyles } from './check-styles.js';
import { inOrderOfUse } from './inheritance.js';
import { Outline } from './outline.js';
import type { Registry } from './registry.js';
import { Resolver } from './resolver.js';
import { Styles } from './styles.js';

/** Works out everything that the files define. The catalog is sound only if no error was added to `problems`. */
export function loadCatalog(
  xml: Source,
  css: Source | undefined,
  registry: Registry,
  problems: Problems,
): Catalog {
  const document = readXml(xml, problems);
  const root = document && new Element(document, xml, problems);
  const sheets: Excerpt[] = root?.all('stylesheet').map(({ excerpt }) => excerpt) ?? [];
  if (css) sheets.push({ text: css.text, placeOf: (offset) => ({ source: css, offset }) });
  const rules = sheets.flatMap((sheet) => readStylesheet(sheet, problems));
  if (!root) return new Catalog();

  const outline = new Outline(root, registry, problems);
  const ordered = inOrderOfUse(outline.byId.values(), problems);
  const assignments = new Assignments(registry, problems);
  const styles = new Styles(outline, registry, assignments, problems);
  for (const rule of rules) styles.add(rule);
  const resolver = new Resolver(styles, assignments, problems);
  for (const definition of ordered) resolver.add(definition);
  checkStyles({ outline, ordered, layouts: resolver.layouts, styles, registry, assignments, problems });
  return resolver.catalog;
}
