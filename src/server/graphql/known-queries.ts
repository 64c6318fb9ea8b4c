// Portals send a few queries over and over, and Apollo's steps take an eighth of the time of a small cone. So a query
// that Apollo has accepted, sent again in the same way, goes straight to graphql-js. Its answer is the same.
import type { FastifyRequest } from 'fastify';
import { execute, type DocumentNode, type GraphQLSchema, type OperationDefinitionNode } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { ResolverContext } from '../../../resolvers/context.js';
import { isLarge } from '../../slicing/runs.js';
import { finishResult, formatError, type Answer } from './answer.js';
import type { Costs } from './cost.js';
import { EXECUTION_LIMITS, REMEMBERED } from './guard.js';

interface PlainBody {
  readonly query: string;
  readonly operationName?: string | null;
  readonly variables?: Record<string, unknown> | null;
}

interface Known {
  readonly document: DocumentNode;
  readonly operation: OperationDefinitionNode;
  /** What Apollo chose, for this name and this Accept header. */
  readonly headers: Answer['headers'];
  readonly operationName: PlainBody['operationName'];
  readonly accept?: string;
}

function plainBody({ method, body }: FastifyRequest): PlainBody | undefined {
  if (method !== 'POST' || typeof body !== 'object' || body === null || 'extensions' in body) return undefined;
  const { query, variables = null } = body as Record<string, unknown>;
  const isPlain =
    typeof query === 'string' && typeof variables === 'object' && !Array.isArray(variables) && !isLarge(variables);
  return isPlain ? (body as PlainBody) : undefined;
}

export class KnownQueries {
  private readonly known = new LRUCache<string, Known>({ ...REMEMBERED, sizeCalculation: (_, text) => text.length });

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly costs: Costs,
  ) {}

  /** For a request that Apollo has answered without an error. */
  remember(request: FastifyRequest, run: Pick<Known, 'document' | 'operation' | 'headers'>): void {
    const body = plainBody(request);
    if (!body || run.operation.operation !== 'query') return;
    this.known.set(body.query, { ...run, operationName: body.operationName, accept: request.headers.accept });
  }

  /** Undefined if the request is for Apollo. Then no resolver has run. */
  async answer(request: FastifyRequest, context: ResolverContext): Promise<Answer | undefined> {
    const body = plainBody(request);
    const known = body && this.known.get(body.query);
    if (!known || known.operationName !== body.operationName || known.accept !== request.headers.accept)
      return undefined;
    const { operationName, variables: variableValues } = body;
    const { document, operation, headers } = known;
    context.session.quota!.expectValues(this.costs.expected(document, operation, variableValues ?? undefined));
    const { data, errors } = await execute({
      schema: this.schema,
      document,
      operationName,
      variableValues,
      contextValue: context,
      options: EXECUTION_LIMITS,
    });
    // The variables were refused.
    if (data === undefined) return undefined;
    const result = { errors: errors?.map((error) => formatError(error.toJSON(), error)), data };
    await finishResult(result, context);
    return { status: 200, headers, text: `${JSON.stringify(result)}\n`, errors: errors ?? [] };
  }
}
