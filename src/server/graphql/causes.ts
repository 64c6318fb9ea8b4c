// What lies behind the errors of a GraphQL answer, for its log.
import { unwrapResolverError } from '@apollo/server/errors';
import { GraphQLError } from 'graphql';
import type { BaseLogger } from 'pino';
import { SkygraphError } from '../../errors.js';

/** A page may fail in one way for each of its rows, so a few causes stand for all. */
const LOGGED_CAUSES = 3;

/** Logs what the caller is not told. */
export function logCauses(errors: readonly GraphQLError[], log: Pick<BaseLogger, 'warn' | 'error'>): void {
  const hidden = [...new Set(errors.map(unwrapResolverError))].filter((cause) =>
    cause instanceof SkygraphError ? cause.cause : !(cause instanceof GraphQLError),
  );
  for (const cause of hidden.slice(0, LOGGED_CAUSES)) {
    if (cause instanceof SkygraphError) log.warn({ err: cause.cause }, cause.message);
    else log.error({ err: cause }, 'A resolver failed.');
  }
}

export function codeOf(error: GraphQLError): string {
  const cause = unwrapResolverError(error);
  if (cause instanceof SkygraphError) return cause.code;
  return cause instanceof GraphQLError ? 'BAD_USER_INPUT' : 'INTERNAL_SERVER_ERROR';
}
