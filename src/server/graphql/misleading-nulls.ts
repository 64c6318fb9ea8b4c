import type { FormattedExecutionResult, GraphQLFormattedError } from 'graphql';

/**
 * GraphQL puts null where a field failed, and keeps the rest. Inside a result that null would read as "no counterpart"
 * or "no value" to a caller who skips the errors, so such an answer loses its data.
 */
export function dropMisleadingData(result: FormattedExecutionResult): void {
  const { data, errors } = result;
  if (data && errors?.some((error) => isTransient(error) || nullsAnItem(data, error))) result.data = null;
}

/** A mistake in the query fails in the same way each time, where a fault leaves gaps in an answer that once was whole. */
function isTransient({ path = [], extensions }: GraphQLFormattedError): boolean {
  return path.length > 1 && extensions?.code !== 'BAD_USER_INPUT';
}

function nullsAnItem(data: unknown, { path = [] }: GraphQLFormattedError): boolean {
  let value = data;
  for (const key of path) {
    value = (value as Record<string | number, unknown>)[key];
    if (value == null) return typeof key === 'number';
  }
  return false;
}
