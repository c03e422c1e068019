import { quote, type Place, type Problems } from './problems.js';
import { scan } from './scan.js';
import { readSelector, type Selector } from './selector.js';
import type { Excerpt } from './xml.js';

export interface Declaration {
  readonly place: Place;
  /** As written. */
  readonly property: string;
  /** In camelCase. */
  readonly field: string;
  readonly value: string;
  /** The fields that it seems to set inside its value, where a stray quote or parenthesis has hidden a `;`. */
  readonly swallowed: readonly string[];
}

export interface Rule {
  readonly selectors: readonly Selector[];
  readonly declarations: Declaration[];
}

/** The text up to a `{`, `}` or `;`. */
interface Statement {
  readonly offset: number;
  readonly text: string;
  /** The same text, with what is escaped, quoted or in parentheses masked. */
  readonly bare: string;
  /** Empty at the end of the sheet. */
  readonly end: string;
}

/** A string that starts a word is meant, unlike the one that the apostrophe of `it's` opens. */
const MEANT_STRING = /(?<=^|[\s,([=:])(?:"[^"]*"|'[^']*')/g;
/** A property after a `;` or the full-width one of an East Asian keyboard, or on the line after a value that was left out. */
const HIDDEN_DECLARATION = /(?:[;；]|^[ \t]*\n)\s*([\p{L}_$][\p{L}\d_$-]*)\s*:(?!\/\/)/gu;

/** Reads the rules of a stylesheet, going on past every mistake that leaves its structure clear. */
export function readStylesheet(sheet: Excerpt, problems: Problems): Rule[] {
  const { css, bare, unclosed } = scan(sheet.text);
  if (unclosed) problems.add(sheet.placeOf(unclosed.offset), `This ${unclosed.what} is never closed.`);

  const rules: Rule[] = [];
  let open: { rule: Rule; place: Place } | undefined;
  let atRuleDepth = 0;
  for (const statement of statementsOf(css, bare)) {
    const { text, end } = statement;
    const place = sheet.placeOf(statement.offset);
    if (end === '' && unclosed) break;
    if (atRuleDepth > 0 || text.startsWith('@')) {
      const isCharset = /^@charset\s*\S*$/.test(statement.bare) && end !== '{' && !open;
      if (atRuleDepth === 0 && !isCharset) {
        problems.add(place, `At-rules such as ${quote(text)} are not supported.`);
      }
      if (end === '{') atRuleDepth++;
      else if (end === '}' && atRuleDepth > 0) atRuleDepth--;
      else if (end === '}') open = undefined;
    } else if (end === '{') {
      if (open) problems.add(open.place, "This rule has no closing '}'.");
      // After a missing brace, the selector runs on from the last declaration and cannot be trusted.
      const selectors = open && text.includes(':') ? [] : selectorsOf(statement, sheet, problems);
      open = { rule: { selectors, declarations: [] }, place };
      rules.push(open.rule);
    } else if (open) {
      const declaration = text && readDeclaration(statement, place, problems);
      if (declaration) open.rule.declarations.push(declaration);
      if (end === '') problems.add(open.place, "This rule has no closing '}'.");
      if (end !== ';') open = undefined;
    } else if (text) {
      problems.add(place, `${quote(text)} is outside a rule. Write selector { property: value }.`);
      // The rest of a rule that has lost its opening brace is no further mistake.
      if (end === ';') open = lostRule(bare, statement.offset, place);
    } else if (end === '}') problems.add(place, "This '}' closes no rule.");
  }
  return rules;
}

function lostRule(css: string, offset: number, place: Place): { rule: Rule; place: Place } | undefined {
  const brace = /[{}]/g;
  brace.lastIndex = offset;
  const isClosed = brace.exec(css.slice(0, offset + 1000))?.[0] === '}';
  return isClosed ? { rule: { selectors: [], declarations: [] }, place } : undefined;
}

function* statementsOf(css: string, bare: string): Iterable<Statement> {
  let start = 0;
  for (const { 0: end, index } of bare.matchAll(/[{};]|$/g)) {
    const rest = css.slice(start, index).trimStart();
    const offset = index - rest.length;
    const text = rest.trimEnd();
    yield { offset, text, bare: bare.slice(offset, offset + text.length), end };
    start = index + 1;
  }
}

function selectorsOf({ offset, text, bare }: Statement, sheet: Excerpt, problems: Problems): Selector[] {
  let start = 0;
  return bare.split(',').flatMap(({ length }) => {
    const piece = text.slice(start, (start += length + 1) - 1).trimStart();
    const place = sheet.placeOf(offset + start - 1 - piece.length);
    return readSelector(piece.trimEnd(), place, problems) ?? [];
  });
}

function readDeclaration(
  { text, bare }: Statement,
  place: Place,
  problems: Problems,
): Declaration | undefined {
  const colon = bare.indexOf(':');
  const property = text.slice(0, Math.max(colon, 0)).trimEnd();
  const rest = bare.slice(colon + 1).trim();
  let mistake: string | undefined;
  if (!/^\S+$/.test(property)) mistake = `${quote(text)} is not a declaration. Write property: value.`;
  else if (/\s[\p{L}_$][\p{L}\d_$-]*\s*:(?!\/\/)/u.test(rest)) {
    mistake = `A ';' is missing after the value of ${quote(property)}. If the ':' is part of it, use quotes.`;
  } else if (/!\s*important$/i.test(rest)) mistake = '!important is not supported. Use a nearer id.';
  if (mistake) return void problems.add(place, mistake);

  const value = text.slice(colon + 1);
  const unquoted = value.replace(/\\["'\\]/g, '?').replace(MEANT_STRING, '?');
  const swallowed = Array.from(unquoted.matchAll(HIDDEN_DECLARATION), ([, name = '']) => fieldOf(name));
  return { place, property, field: fieldOf(property), value: value.trim(), swallowed };
}

function fieldOf(property: string): string {
  return property.replace(/(?<=[^-])-([^-])/g, (_, letter: string) => letter.toUpperCase());
}
