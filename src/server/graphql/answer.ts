import { unwrapResolverError } from '@apollo/server/errors';
import { GraphQLError, type FormattedExecutionResult, type GraphQLFormattedError } from 'graphql';
import type { ResolverContext } from '../../../resolvers/context.js';
import { directLists } from '../../../resolvers/direct-lists.js';
import { SkygraphError } from '../../errors.js';
import { dropMisleadingData } from './misleading-nulls.js';
import { messageFor, shortened, UNEXPLAINED } from '../messages.js';

export interface Answer {
  readonly status: number;
  readonly headers: Iterable<readonly [string, string]>;
  readonly json: string | Buffer;
  /** With their causes, which the JSON leaves out. */
  readonly errors: readonly GraphQLError[];
}

/** Only messages written for users reach them. */
export function formatError(formatted: GraphQLFormattedError, error: unknown): GraphQLFormattedError {
  const [message, cause] = [shortened(formatted.message), unwrapResolverError(error)];
  if (cause instanceof SkygraphError)
    return { ...formatted, message: messageFor(cause), extensions: { code: cause.code } };
  const extensions = { code: 'INTERNAL_SERVER_ERROR' };
  if (cause instanceof GraphQLError) return { ...formatted, message, extensions: formatted.extensions ?? extensions };
  return { ...formatted, message: UNEXPLAINED, extensions };
}

/** The last step before a result becomes text. */
export function finishResult(result: FormattedExecutionResult, context: ResolverContext): Promise<void> {
  context.once(directLists).markIn(result.data);
  qualifyResult(result, context);
  return context.once(directLists).writeLarge(result);
}

/** Keeps a result from passing for more than it is: it gains its notices, and loses data that errors have left gaps in. */
export function qualifyResult(
  result: FormattedExecutionResult,
  { session }: ResolverContext,
  mayHaveGaps = true,
): void {
  const { notices } = session;
  if (mayHaveGaps) dropMisleadingData(result);
  if (notices.length > 0) result.extensions = { ...result.extensions, notices };
}

/** The answer to a request that was refused or stopped as a whole. */
export function refusalResult(error: SkygraphError): FormattedExecutionResult {
  const errors = [{ message: messageFor(error), extensions: { code: error.code } }];
  return error.code === 'TIMEOUT' ? { errors, data: null } : { errors };
}
