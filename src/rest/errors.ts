import type { StandardSchemaV1 } from '@standard-schema/spec';
import { nameOf } from './url.js';

/** The base of every error of the REST client. On its own, it means that a request could not be made. */
export class RestError extends Error {
  override readonly name: string = 'RestError';
}

/** There was no connection, or the body was cut short. `cause` is the transport's own error. */
export class NetworkError extends RestError {
  override readonly name = 'NetworkError';
}

/** An attempt took longer than `timeout`, or a stream was silent for longer than `idleTimeout`. */
export class RequestTimeoutError extends RestError {
  override readonly name = 'RequestTimeoutError';
}

/** A body, or one line or event of a stream, passed `maxBodyBytes`. */
export class BodyTooLargeError extends RestError {
  override readonly name = 'BodyTooLargeError';
}

/** A body is not the text, JSON or event stream that was asked for. */
export class DecodeError extends RestError {
  override readonly name = 'DecodeError';
}

/** A value does not fit its schema. */
export class ValidationError extends RestError {
  override readonly name = 'ValidationError';

  constructor(
    message: string,
    /** All that the schema found wrong. */
    readonly issues: readonly StandardSchemaV1.Issue[],
  ) {
    super(message);
  }
}

/** The error for a request that cannot be made, and so is never tried again. */
export function notSent(
  request: { method: string; url: string },
  reason: string,
  options?: ErrorOptions,
): RestError {
  return new RestError(`${nameOf(request)} was not sent: ${reason}.`, options);
}

/** The error for `what` passing the limit, where `subject` names the request. */
export function tooLarge(subject: string, what: string, limit: number): BodyTooLargeError {
  return new BodyTooLargeError(`${subject}: ${what} is over ${limit} bytes. Raise maxBodyBytes to read it.`);
}
