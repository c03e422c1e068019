import type { StandardSchemaV1 } from '@standard-schema/spec';
import { defer, map, type OperatorFunction } from 'rxjs';
import { flatten } from '../../operators/index.js';
import { RestError, ValidationError } from '../errors.js';
import { resolved } from '../resolved.js';

const ISSUES_SHOWN = 3;

/**
 * Checks each value against a Standard Schema (zod, Valibot, ArkType…) and emits the schema's output,
 * or fails with a `ValidationError`.
 *
 * @example
 * api.stream('/orders').pipe(ndjson(), validate(Order));
 */
export function validate<T>(schema: StandardSchemaV1<unknown, T>): OperatorFunction<unknown, T> {
  return validateAs(schema, 'A value');
}

/** `validate`, for values that a message can call `subject`. */
export function validateAs<T>(
  schema: StandardSchemaV1<unknown, T>,
  subject: string,
): OperatorFunction<unknown, T> {
  const standard = (schema as Partial<typeof schema> | undefined)?.['~standard'];
  if (!standard) throw new RestError(`${subject} cannot be checked: the schema is not a Standard Schema.`);

  const check = (value: unknown) =>
    defer(() => resolved<StandardSchemaV1.Result<T>>(standard.validate(value)));
  return (source) =>
    source.pipe(
      flatten<unknown, StandardSchemaV1.Result<T>>(check, 1),
      map(({ value: outcome }) => outputOf(outcome, subject)),
    );
}

function outputOf<T>(outcome: StandardSchemaV1.Result<T>, subject: string): T {
  if (!outcome.issues) return outcome.value;
  throw new ValidationError(`${subject} does not fit the schema: ${summary(outcome.issues)}`, outcome.issues);
}

function summary(issues: readonly StandardSchemaV1.Issue[]): string {
  const lines = issues.slice(0, ISSUES_SHOWN).map(({ path = [], message }) => {
    const keys = Array.from(path, (step) => String(typeof step === 'object' ? step.key : step));
    return keys.length > 0 ? `${keys.join('.')}: ${message}` : message;
  });
  if (issues.length > ISSUES_SHOWN) lines.push(`and ${issues.length - ISSUES_SHOWN} more`);
  return lines.join('; ');
}
