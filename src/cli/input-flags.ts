import type { GraphQLInputType } from 'graphql';
import type { RegionInput } from '../../resolvers/generated.js';
import { badInput } from '../errors.js';
import type { Session } from '../federation/session.js';
import type { Region } from '../region/region.js';

export const WITHIN_HELP =
  'a region: text such as "CIRCLE J2000 30 20 3" (arcminutes), or a GraphQL RegionInput as JSON';

export async function readWithinFlag(text: string | undefined, session: Session): Promise<Region | undefined> {
  if (text === undefined) return undefined;
  const { readRegion } = await import('../../resolvers/region-input.js');
  return readRegion(
    text.trimStart().startsWith('{') ? await readJsonFlag<RegionInput>('--within', text, 'RegionInput') : { text },
    session,
  );
}

/** Reads a flag's JSON as an input type of the schema, with the checks and defaults that GraphQL gives it. */
export async function readJsonFlag<T>(flag: string, json: string, type: string): Promise<T> {
  const [{ coerceInputValue }, { loadSchema }] = await Promise.all([import('graphql'), import('../server/graphql/schema.js')]);
  try {
    return coerceInputValue(JSON.parse(json), loadSchema().getType(type) as GraphQLInputType) as T;
  } catch (error) {
    throw badInput(`${flag} must be a ${type} as JSON: ${(error as Error).message}`);
  }
}
