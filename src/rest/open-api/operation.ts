// Reads the types that openapi-typescript writes. An `Operation` is one method of one path.
import type { RawBody } from '../request/body.js';

/**
 * The operations of one method, by path. TypeScript works this table out once for an API, where a filter in
 * each call's constraint would be four times as slow on a large one.
 */
export type Operations<Paths, Method extends string> = {
  [
    Path in keyof Paths as Paths[Path] extends Record<Method, object> ? Path : never
  ]: Paths[Path] extends Record<Method, infer Operation> ? Operation : never;
};

/** A member that may be optional, or `never` if it is missing. */
type Member<Owner, Name extends string> = Name extends keyof Owner ? NonNullable<Owner[Name]> : never;

/** An option that is required, optional or forbidden, as the member `Name` of `Owner` is. */
type Option<Key extends string, Value, Owner, Name extends string> = [Value] extends [never]
  ? { [_ in Key]?: undefined }
  : [Owner] extends [Record<Name, object>]
    ? { [_ in Key]: Value }
    : { [_ in Key]?: Value };

type Parameter<Key extends string, All, Place extends string> = Option<Key, Member<All, Place>, All, Place>;

/** The options `params` and `query` of an operation. */
export type UrlOptionsOf<Operation> = Parameter<'params', Member<Operation, 'parameters'>, 'path'> &
  Parameter<'query', Member<Operation, 'parameters'>, 'query'>;

// Some generators write the last of these for JSON.
type JsonType = `${string}${'/' | '+'}json${'' | `;${string}`}` | '*/*';

type BodyAs<Type, Schema> = Type extends JsonType
  ? Schema
  : Type extends `multipart/form-data${string}`
    ? FormData
    : Type extends `application/x-www-form-urlencoded${string}`
      ? URLSearchParams
      : // A JsonClient would put a string in quotes.
        Exclude<RawBody, string | FormData | URLSearchParams>;

type BodyIn<Content> = [Content] extends [never]
  ? never
  : { [Type in keyof Content]-?: BodyAs<Type, Content[Type]> }[keyof Content];

/** What an operation takes as its body, or `never`. */
export type BodyOf<Operation> = BodyIn<Member<Member<Operation, 'requestBody'>, 'content'>>;

/** The body of an operation, as an option. */
export type BodyOptionOf<Operation> = Option<'body', BodyOf<Operation>, Operation, 'requestBody'>;

type JsonIn<Content> = [Content] extends [never]
  ? null
  : 'application/json' extends keyof Content
    ? Content['application/json']
    : [Extract<keyof Content, JsonType>] extends [never]
      ? unknown
      : Content[Extract<keyof Content, JsonType>];

type Success<Status> = Status extends string | number
  ? `${Status}` extends `2${string}`
    ? Status
    : never
  : never;

type ResultIn<Responses, Status extends keyof Responses = Success<keyof Responses> & keyof Responses> = [
  Status,
] extends [never]
  ? unknown
  : { [Each in Status]: JsonIn<Member<Responses[Each], 'content'>> }[Status];

/** The JSON of an operation's 2xx responses: `null` for one with no content, and `unknown` if it is not JSON. */
export type ResultOf<Operation> = ResultIn<Member<Operation, 'responses'>>;
