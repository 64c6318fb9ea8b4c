import type { FilterInput } from '../catalog/check-filter.js';
import { badInput } from '../errors.js';
import type { RegionInput } from '../gateway/inputs.js';

export const WITHIN_HELP =
  'a region: text such as "CIRCLE J2000 30 20 3" (arcminutes), or a GraphQL RegionInput as JSON';

export async function readWithinFlag(text: string | undefined): Promise<RegionInput | undefined> {
  if (text === undefined) return undefined;
  return text.trimStart().startsWith('{') ? readJsonFlag('--within', text, 'RegionInput') : { text };
}

export async function readWhereFlag(json: string | undefined): Promise<FilterInput | undefined> {
  return json === undefined ? undefined : readJsonFlag('--where', json, 'Filter');
}

async function readJsonFlag<T>(flag: string, json: string, type: 'Filter' | 'RegionInput'): Promise<T> {
  const { checkInput } = await import('../server/graphql/check-input.js');
  try {
    return checkInput(JSON.parse(json), type);
  } catch (error) {
    throw badInput(`${flag} must be a ${type} as JSON: ${(error as Error).message}`);
  }
}
