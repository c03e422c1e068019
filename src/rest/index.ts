export {
  iterate,
  Task,
  track,
  type Progress,
  type Ready,
  type TaskState,
  type TaskStatus,
} from '../task/index.js';
export {
  BodyTooLargeError,
  DecodeError,
  NetworkError,
  RequestTimeoutError,
  RestError,
  ValidationError,
} from './errors.js';
export { bearer, type BearerOptions } from './interceptors/bearer.js';
export { dedupe } from './interceptors/dedupe.js';
export { JsonClient } from './json-client.js';
export { openApi, type OpenApiClient } from './open-api/open-api.js';
export type {
  CallOptions,
  ClientOptions,
  EventsOptions,
  Processor,
  RetryOptions,
  StreamOptions,
} from './options.js';
export { json } from './processors/json.js';
export { ndjson } from './processors/ndjson.js';
export { sse, type ServerSentEvent } from './processors/sse.js';
export { text } from './processors/text.js';
export { validate } from './processors/validate.js';
export { HttpError, type Problem } from './response/http-error.js';
export { RestClient } from './rest-client.js';
export type { Interceptor, RestRequest, RestResponse, Transport } from './transport.js';
export { fetchTransport } from './transports/fetch-transport.js';
export { xhrTransport } from './transports/xhr-transport.js';
