import { EmptyError, TimeoutError } from 'rxjs';
import { InjectionError } from '../../injector/index.js';
import { CommandFailedError } from '../../macros/index.js';
// Only the files of the errors, so that none of the REST client is loaded.
import {
  BodyTooLargeError,
  DecodeError,
  NetworkError,
  RequestTimeoutError,
  RestError,
  ValidationError,
} from '../../rest/errors.js';
import { HttpError } from '../../rest/response/http-error.js';
import { LimitError, NoResultError } from '../../signals/index.js';
import { AbandonedStepError, RollbackError } from '../../undo/index.js';
import { ParkedError } from '../parked-error.js';

/** The errors that keep their class without being listed in `types`. The keys are stored, so they never change. */
export function errorClasses(): Record<string, { prototype: unknown }> {
  // prettier-ignore
  return {
    AggregateError, DOMException, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError,
    EmptyError, TimeoutError,
    AbandonedStepError, CommandFailedError, InjectionError, LimitError, NoResultError, ParkedError, RollbackError,
    BodyTooLargeError, DecodeError, HttpError, NetworkError, RequestTimeoutError, RestError, ValidationError,
  };
}

/** An error with nothing of its own yet. Only their constructors give these two the private parts that they need. */
export function blankError(prototype: object, name: string, message: string): Error {
  const extending = (type: { prototype: object }) =>
    prototype === type.prototype || Object.prototype.isPrototypeOf.call(type.prototype, prototype);
  const error = extending(DOMException)
    ? new DOMException(message, name)
    : extending(InjectionError)
      ? new InjectionError(message, '')
      : new Error();
  return Object.setPrototypeOf(error, prototype) as Error;
}
