import { badInput, limitExceeded } from '../../errors.js';
import { readJson } from '../../slicing/read-json.js';
import { QueryContext } from '../../query-context.js';
import type { Settings } from '../../gateway/settings.js';

export type JsonLimits = Pick<Settings, 'maxDepth' | 'maxJsonValues'>;

/** A level of a region or a filter takes two brackets. The rest is room for what holds it, so its own check speaks first. */
export function mostBrackets(maxDepth: number): number {
  return 4 * maxDepth + 16;
}

export function nestedTooDeep(what: string, maxDepth: number): Error {
  return limitExceeded(`${what} is nested too deep. Fields, regions and filters may be nested ${maxDepth} deep.`);
}

/** Measures the text as it goes: brackets take a hundred times their size once parsed, and recursion on them overflows. */
export async function parseJson(what: string, text: string, { maxDepth, maxJsonValues }: JsonLimits): Promise<unknown> {
  const deepest = mostBrackets(maxDepth);
  let values = 0;
  try {
    return await readJson(text, new QueryContext(), (depth) => {
      if (depth > deepest) throw nestedTooDeep(what, maxDepth);
      if (++values > maxJsonValues)
        throw limitExceeded(`${what} has more than the ${maxJsonValues} JSON values allowed. Send it in parts.`);
    });
  } catch (error) {
    throw error instanceof SyntaxError ? badInput(`${what} must be JSON: ${error.message}.`) : error;
  }
}
