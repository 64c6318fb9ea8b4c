// A promise for each value of a large page keeps the garbage collector busy for long. So the columns that are selected
// on its points are read first, after which the page can be written directly.
import type { GraphQLResolveInfo } from 'graphql';
import type { Catalog } from '../src/catalog/catalog.js';
import { isKeyColumn } from '../src/catalog/columns.js';
import type { Page } from '../src/federation/cursor.js';
import { BATCH_VALUES } from '../src/federation/point-search.js';
import { withColumns, type Point } from '../src/federation/point.js';
import type { Session } from '../src/federation/session.js';
import { selectedColumns } from './selected-columns.js';

/** A smaller page is left to the request's loader, which can read for several fields of the query at once. */
const LEAST_NODES = 4096;

/** Where the nodes of a page hold their points. */
export interface NodePoints<Node> {
  /** For each point of a node: the field that gives it, and its catalog. */
  readonly slots: readonly { readonly field: string; readonly catalog: Catalog }[];
  pointsOf(node: Node): readonly (Point | null)[];
  withPoints(node: Node, points: readonly (Point | null)[]): Node;
}

/** The nodes with the columns that the field of `info` selects. It may give them as they were. */
export async function readAhead<Node>(
  page: Page<Node>,
  holder: NodePoints<Node>,
  session: Session,
  info: GraphQLResolveInfo,
): Promise<readonly Node[]> {
  const { nodes } = page;
  if (nodes.length < LEAST_NODES) return nodes;
  const columns = holder.slots.map(({ field, catalog }) => lackedColumns(catalog, info, field));
  const width = columns.flat().length;
  if (width === 0) return nodes;
  const read = async (room: number): Promise<Page<Node>> => ({
    ...page,
    hasNextPage: false,
    // After a failure the fields that need a column meet it again, and the other fields are still answered.
    nodes: room < nodes.length ? nodes : await readColumns(nodes, holder, columns, session).catch(() => nodes),
  });
  return (await (session.quota?.readPage(nodes.length, width, read) ?? read(nodes.length))).nodes;
}

function lackedColumns(catalog: Catalog, info: GraphQLResolveInfo, field: string): number[] {
  try {
    return selectedColumns(catalog, info, field).filter((column) => !isKeyColumn(catalog, column));
  } catch {
    // A name that this catalog lacks is an error of its own field alone.
    return [];
  }
}

async function readColumns<Node>(
  nodes: readonly Node[],
  { pointsOf, withPoints }: NodePoints<Node>,
  columns: readonly (readonly number[])[],
  session: Session,
): Promise<Node[]> {
  const context = session.newContext();
  const step = Math.ceil(BATCH_VALUES / columns.reduce((sum, { length }) => sum + length + 3, 0));
  const lacks = (point: Point | null, slot: number): point is Point => point !== null && columns[slot].length > 0;
  const filled: Node[] = [];
  for (let start = 0; start < nodes.length; start += step) {
    const batch = nodes.slice(start, start + step);
    const requests = batch.flatMap((node) =>
      pointsOf(node).flatMap((point, slot) => (lacks(point, slot) ? { point, columns: columns[slot] } : [])),
    );
    const read = await withColumns(requests, context);
    let next = 0;
    for (const node of batch) {
      const points = pointsOf(node).map((point, slot) => (lacks(point, slot) ? read[next++] : point));
      filled.push(withPoints(node, points));
    }
    await context.pause();
  }
  return filled;
}
