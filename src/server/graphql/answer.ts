import { unwrapResolverError } from '@apollo/server/errors';
import { GraphQLError, type FormattedExecutionResult, type GraphQLFormattedError } from 'graphql';
import type { ResolverContext } from '../../../resolvers/context.js';
import { directLists } from '../../../resolvers/direct-lists.js';
import { SkygraphError } from '../../errors.js';
import { dropMisleadingData } from './misleading-nulls.js';
import { shortened } from '../refusal.js';

/** One run of a GraphQL request. */
export interface Answer {
  readonly status: number;
  readonly headers: Iterable<readonly [string, string]>;
  /** JSON, which still lacks the context's direct lists. */
  readonly text: string;
  /** With their causes, which the text leaves out. */
  readonly errors: readonly GraphQLError[];
}

/** Only messages written for users reach them. */
export function formatError(formatted: GraphQLFormattedError, error: unknown): GraphQLFormattedError {
  const [message, cause] = [shortened(formatted.message), unwrapResolverError(error)];
  if (cause instanceof SkygraphError) return { ...formatted, message, extensions: { code: cause.code } };
  const extensions = { code: 'INTERNAL_SERVER_ERROR' };
  if (cause instanceof GraphQLError) return { ...formatted, message, extensions: formatted.extensions ?? extensions };
  return { ...formatted, message: 'The gateway failed. Its log has the cause.', extensions };
}

/** The last step before a result becomes text. */
export function finishResult(result: FormattedExecutionResult, context: ResolverContext): Promise<void> {
  context.once(directLists).markIn(result.data);
  dropMisleadingData(result);
  const { notices } = context.session;
  if (notices.length > 0) result.extensions = { ...result.extensions, notices };
  return context.once(directLists).writeLarge(result);
}
