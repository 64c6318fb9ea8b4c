import { z } from 'zod';
import type { Catalog } from '../catalog/catalog.js';
import { parseId } from '../catalog/columns.js';
import { badInput } from '../errors.js';
import type { Id } from '../table/ids.js';
import { phrase, option } from '../vocabulary.js';

/** A page of results, and where the next begins. */
export interface Page<Node> {
  readonly nodes: readonly Node[];
  readonly hasNextPage: boolean;
  readonly endCursor: string | null;
}

/** Makes a page of up to `first + 1` items: the one too many shows that there are more. */
export function pageOf<Node>(items: readonly Node[], first: number, cursorOf: (node: Node) => string): Page<Node> {
  const nodes = items.length > first ? items.slice(0, first) : items;
  return {
    nodes,
    hasNextPage: items.length > first,
    endCursor: nodes.length > 0 ? cursorOf(nodes[nodes.length - 1]) : null,
  };
}

export function notACursor(): Error {
  return badInput(
    phrase`${option('after')}: this is not a cursor of this query. Give the one that ended its previous page.`,
  );
}

/** A cursor holds the key of the last row and the versions that it was read from, so any replica can go on from it. */
export function encodeCursor(versions: readonly string[], key: unknown): string {
  return Buffer.from(JSON.stringify([versions, key])).toString('base64url');
}

export function decodeCursor<Key>(cursor: string, versions: readonly string[], key: z.ZodType<Key>): Key {
  let decoded;
  try {
    decoded = z.tuple([z.array(z.string()), key]).parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    throw notACursor();
  }
  if (decoded[0].join() !== versions.join()) {
    throw badInput(
      phrase`${option('after')}: this cursor is from other catalogs, or from one that has since been replaced. Start again without it.`,
    );
  }
  return decoded[1] as Key;
}

export const CURSOR_POSITION = [z.number().min(0).lt(360), z.number().min(-90).max(90)] as const;

export function cursorId(catalog: Catalog, text: string): Id {
  const id = parseId(catalog, text);
  if (id === undefined) throw notACursor();
  return id;
}
