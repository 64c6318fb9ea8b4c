import type { GraphQLResolveInfo } from 'graphql';
import type { Page } from '../src/federation/cursor.js';
import type { QueryContext } from '../src/query-context.js';
import type { ResolverContext } from './context.js';
import { directLists } from './direct-lists.js';
import type { Plan } from './generated.js';
import { readAhead, type NodePoints } from './read-ahead.js';

interface PageSource<Node> {
  readonly context: QueryContext;
  /** Whether the page is the first of its result. */
  readonly isFirst: boolean;
  /** For nodes whose points come without their columns. */
  readonly points?: NodePoints<Node>;
  page(): Promise<Page<Node>>;
  count(): Promise<number>;
  /** Asked once the page and the count are done. */
  describe(): Promise<Pick<Plan, 'index' | 'steps'>>;
}

/**
 * The parent of a page type's fields, which does only the work that they need. GraphQL starts the resolvers of sibling
 * fields in one go, so after a single await each can see which of the others were selected.
 */
export class PagedResult<Node> {
  private paging?: Promise<Page<Node>>;
  private counting?: Promise<number>;

  constructor(private readonly source: PageSource<Node>) {}

  page(): Promise<Page<Node>> {
    return (this.paging ??= this.source.page());
  }

  async nodes({ session }: ResolverContext, info: GraphQLResolveInfo): Promise<readonly Node[]> {
    const page = await this.page();
    return this.source.points ? readAhead(page, this.source.points, session, info) : page.nodes;
  }

  totalCount(): Promise<number> {
    return (this.counting ??= this.count());
  }

  async plan(): Promise<Plan> {
    await Promise.resolve();
    const [page] = await Promise.all([this.counting ? this.paging : this.page(), this.counting]);
    const { ranges, rowsExamined, statements, cacheHits, cacheMisses, elapsedMs } = this.source.context;
    const counts = { ranges, rowsExamined, statements, cacheHits, cacheMisses, rowsReturned: page?.nodes.length ?? 0 };
    return { ...counts, ...(await this.source.describe()), milliseconds: elapsedMs };
  }

  private async count(): Promise<number> {
    await Promise.resolve();
    const only = this.source.isFirst ? await this.paging : undefined;
    return only && !only.hasNextPage ? only.nodes.length : this.source.count();
  }
}

/** The resolvers that every page type has. */
export const pageFields = {
  async nodes<Node>(
    result: PagedResult<Node>,
    _: unknown,
    context: ResolverContext,
    info: GraphQLResolveInfo,
  ): Promise<readonly Node[]> {
    return context.once(directLists).complete(await result.nodes(context, info), context, info);
  },
  totalCount: (result: PagedResult<unknown>): Promise<number> => result.totalCount(),
  pageInfo: (result: PagedResult<unknown>): Promise<Page<unknown>> => result.page(),
  plan: (result: PagedResult<unknown>): Promise<Plan> => result.plan(),
};
