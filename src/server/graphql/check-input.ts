import { coerceInputValue, type GraphQLInputType, type GraphQLSchema } from 'graphql';
import { loadSchema } from './schema.js';

let schema: GraphQLSchema | undefined;

/** Gives a value from outside GraphQL the checks and defaults of one of its input types. It throws a `GraphQLError`. */
export function checkInput<T>(value: unknown, type: 'Filter' | 'RegionInput'): T {
  schema ??= loadSchema();
  return coerceInputValue(value, schema.getType(type) as GraphQLInputType) as T;
}
