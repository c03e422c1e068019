import type { Class } from '../../injector/index.js';
import { quote, type Problems } from '../format/problems.js';
import type { Declaration } from '../format/stylesheet.js';
import { converterFor, unquote, type Converter } from '../format/values.js';
import type { Setting } from '../map/assembly.js';
import { messageOf } from '../../text/index.js';
import { fieldsOf, kindOfMember } from './fields.js';
import type { Registry } from './registry.js';

const VARIANT_MARK = '####';

/** What a declaration does to one class. */
export interface Assignment extends Pick<Setting, 'value' | 'make'> {
  /** Present if the value holds `####`, and so can only be tried once the variant is known. */
  readonly check?: (variant: number | undefined) => void;
}

interface Sample {
  readonly name: string;
  /** A bare instance, or a stand-in with only the prototype if the constructor threw. */
  readonly instance: object;
  readonly failure: string | undefined;
  readonly converters: ReadonlyMap<string, Converter>;
  readonly assignments: Map<Declaration, Assignment | undefined>;
}

/** Converts declarations for the classes that they reach, and reports each bad one once. */
export class Assignments {
  readonly #registry: Registry;
  readonly #problems: Problems;
  readonly #samples = new Map<Class, Sample>();
  readonly #reported = new Set<Declaration>();

  constructor(registry: Registry, problems: Problems) {
    this.#registry = registry;
    this.#problems = problems;
  }

  /** Tries a declaration on the classes that its selector matches. At least one must have the property. */
  check(declaration: Declaration, types: readonly Class[]): void {
    for (const type of types) this.of(declaration, type);
    const samples = types.map((type) => this.#sampleOf(type));
    const { field, property, place } = declaration;
    if (samples.length === 0 || samples.some((sample) => accepts(sample, field))) return;
    if (this.#reported.has(declaration)) return;
    this.#reported.add(declaration);

    const owners = samples.map(({ name }) => name).join(' or ');
    const isClosed = samples.some(({ instance }) => kindOfMember(instance, field) === 'closed');
    const message = isClosed
      ? `${quote(property)} is not a field or setter of ${owners}, so it cannot be set.`
      : `Unknown property ${quote(property)} of ${owners}.`;
    const fields = samples.flatMap(({ instance, converters }) => [
      ...fieldsOf(instance),
      ...converters.keys(),
    ]);
    this.#problems.addUnmatched(place, message, this.#problems.nearest(field, fields));
  }

  /** Nothing if the class lacks the property, or the value is bad. */
  of(declaration: Declaration, type: Class): Assignment | undefined {
    const sample = this.#sampleOf(type);
    if (!sample.assignments.has(declaration)) {
      const assignment = accepts(sample, declaration.field) ? this.#assign(declaration, sample) : undefined;
      sample.assignments.set(declaration, assignment);
    }
    return sample.assignments.get(declaration);
  }

  #assign(declaration: Declaration, { name, instance, failure, converters }: Sample): Assignment | undefined {
    const { field, value: text } = declaration;
    const custom = converters.get(field);
    const lost = declaration.swallowed.find((each) => kindOfMember(instance, each) === 'field');
    if (lost !== undefined && !custom) {
      const message = `The value of ${quote(declaration.property)} runs on into ${quote(lost)}. Put the value in quotes.`;
      return this.#report(declaration, message);
    }
    const initial = custom || failure !== undefined ? undefined : defaultOf(instance, field);
    const convert = custom ? convertingWith(custom) : converterFor(initial);
    if (!convert) {
      const why =
        failure === undefined
          ? 'its default is not a number, boolean, string or array of those'
          : `new ${name}() throws (${failure})`;
      const fix = `Add one with spawner.convert(${name}, '${field}', …).`;
      return this.#report(declaration, `${name}.${field} needs a converter, as ${why}. ${fix}`);
    }

    const attempt = (given: string, hint = ''): { value: unknown } | undefined => {
      try {
        return { value: convert(given) };
      } catch (error) {
        const reason = messageOf(error).replace(/\.$/, '');
        const message = `Cannot convert ${custom ? `${quote(given)} for` : 'the value of'} ${name}.${field}: ${reason}.`;
        const meant =
          typeof initial === 'boolean' ? this.#problems.nearest(given, ['true', 'false']) : undefined;
        return this.#report(declaration, message + hint, meant);
      }
    };
    const make = maker(convert, text);
    if (!text.includes(VARIANT_MARK)) {
      const result = attempt(text);
      return result && { value: result.value, make: custom || Array.isArray(initial) ? make : undefined };
    }

    if (!custom) attempt(numbered(text, 1));
    const tried = new Set<number | undefined>();
    const hint = ` ${VARIANT_MARK} has a number only in a random, but this also styles a plain template.`;
    const check = (variant: number | undefined) => {
      if (tried.has(variant) || this.#reported.has(declaration)) return;
      tried.add(variant);
      attempt(numbered(text, variant), variant === undefined ? hint : '');
    };
    return { value: undefined, make, check };
  }

  #report(declaration: Declaration, message: string, suggestion?: string): undefined {
    if (!this.#reported.has(declaration)) this.#problems.add(declaration.place, message, suggestion);
    this.#reported.add(declaration);
  }

  #sampleOf(type: Class): Sample {
    let sample = this.#samples.get(type);
    if (sample) return sample;
    let instance: object;
    let failure: string | undefined;
    try {
      instance = Reflect.construct(type, []) as object;
    } catch (error) {
      instance = Object.create(type.prototype as object) as object;
      failure = messageOf(error);
    }
    const [name = ''] = this.#registry.namesOf(type);
    sample = {
      name,
      instance,
      failure,
      converters: this.#registry.convertersOf(type),
      assignments: new Map(),
    };
    this.#samples.set(type, sample);
    return sample;
  }
}

// These two are outside the class so that what a spawn calls keeps nothing of the load alive.
function maker(convert: Converter, text: string): (variant: number | undefined) => unknown {
  return (variant) => convert(numbered(text, variant));
}

function convertingWith(custom: Converter): Converter {
  return (text) => custom(unquote(text));
}

function numbered(text: string, variant: number | undefined): string {
  return variant === undefined ? text : text.replaceAll(VARIANT_MARK, String(variant));
}

/** Of a class that could not be built bare, any name may be a field. */
function accepts({ instance, converters, failure }: Sample, field: string): boolean {
  const kind = kindOfMember(instance, field);
  return kind === 'field' || (kind === 'absent' && (converters.has(field) || failure !== undefined));
}

function defaultOf(instance: object, field: string): unknown {
  try {
    return (instance as Record<string, unknown>)[field];
  } catch {
    return undefined; // A getter that needs an injected value. The caller reports that there is no default.
  }
}
