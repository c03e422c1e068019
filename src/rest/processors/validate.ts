import type { StandardSchemaV1 } from '@standard-schema/spec';
import { concatMap, of, type OperatorFunction } from 'rxjs';
import { RestError, ValidationError } from '../errors.js';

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

  const output = (outcome: StandardSchemaV1.Result<T>): T => {
    if (!outcome.issues) return outcome.value;
    throw new ValidationError(
      `${subject} does not fit the schema: ${summary(outcome.issues)}`,
      outcome.issues,
    );
  };
  return concatMap((value) => {
    const outcome = standard.validate(value);
    return 'then' in outcome ? outcome.then(output) : of(output(outcome));
  });
}

function summary(issues: readonly StandardSchemaV1.Issue[]): string {
  const lines = issues.slice(0, ISSUES_SHOWN).map(({ path = [], message }) => {
    const keys = Array.from(path, (step) => String(typeof step === 'object' ? step.key : step));
    return keys.length > 0 ? `${keys.join('.')}: ${message}` : message;
  });
  if (issues.length > ISSUES_SHOWN) lines.push(`and ${issues.length - ISSUES_SHOWN} more`);
  return lines.join('; ');
}
