import {
  getNamedType,
  type GraphQLInputFieldConfigMap,
  GraphQLInputObjectType,
  GraphQLList,
  GraphQLNonNull,
  type GraphQLSchema,
  GraphQLString,
  isInputObjectType,
} from 'graphql';
import { badInput, limitExceeded, quoted } from '../../errors.js';
import { QueryContext } from '../../query-context.js';
import { coerceInput } from '../graphql/large-inputs.js';
import { parseJson, type JsonLimits } from '../limits/json-size.js';

/** More than any download takes. */
const MOST_FORM_FIELDS = 100;

/** What every download takes, besides the arguments of its query. */
export interface FileArguments {
  readonly format?: string | null;
  readonly filename?: string | null;
  readonly columns?: string[] | null;
}

/** The arguments of a field of `Query`, as one input type. A download has no pages, so it has no cursor or page size. */
export function argumentsOf(schema: GraphQLSchema, field: string): GraphQLInputObjectType {
  const { args } = schema.getQueryType()!.getFields()[field];
  const paging = args.some(({ name }) => name === 'after') ? ['first', 'after'] : [];
  const own = args.filter(({ name }) => !paging.includes(name));
  const fields: GraphQLInputFieldConfigMap = {
    ...Object.fromEntries(own.map(({ name, type, defaultValue }) => [name, { type, defaultValue }])),
    format: { type: GraphQLString },
    filename: { type: GraphQLString },
    columns: { type: new GraphQLList(new GraphQLNonNull(GraphQLString)) },
  };
  return new GraphQLInputObjectType({ name: 'Download', fields });
}

/** From a query string, and a body that is a form or JSON, with GraphQL's own checks and defaults. */
export async function readArguments<T>(
  type: GraphQLInputObjectType,
  limits: JsonLimits,
  url: string,
  body = '',
): Promise<T> {
  const isJson = /^\s*[{[]/.test(body);
  if (!isJson && body.split('&', MOST_FORM_FIELDS + 1).length > MOST_FORM_FIELDS)
    throw limitExceeded(`A form may have ${MOST_FORM_FIELDS} fields.`);
  const query = url.includes('?') ? url.slice(url.indexOf('?') + 1) : '';
  const written = [...new URLSearchParams(query), ...new URLSearchParams(isJson ? '' : body.trim())];
  const entries: [string, unknown][] = [];
  // A form sends the fields that were left empty too.
  for (const [name, text] of written) if (text !== '') entries.push([name, await fromText(type, name, text, limits)]);
  const posted = isJson ? Object.entries((await parseJson('The body', body, limits)) as object) : [];
  const given: Record<string, unknown> = Object.create(null);
  for (const [name, value] of [...entries, ...posted]) {
    if (name in given) throw badInput(`The argument ${quoted(name)} is given twice.`);
    given[name] = value;
  }
  return coerceInput(given, type, new QueryContext(), (path, _, { message }) => {
    throw badInput(path.length > 0 ? `${path.join('.')}: ${message}` : message);
  }) as Promise<T>;
}

function fromText(type: GraphQLInputObjectType, name: string, text: string, limits: JsonLimits): unknown {
  if (name === 'columns') return text.startsWith('[') ? parseJson(name, text, limits) : text.split(',');
  const named = getNamedType(type.getFields()[name]?.type);
  const isJson = isInputObjectType(named) || named?.name === 'Int' || named?.name === 'Float';
  return isJson ? parseJson(name, text, limits) : text;
}
