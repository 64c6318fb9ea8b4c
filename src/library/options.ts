// A program in plain JavaScript may pass anything, and a misspelt option that was ignored would change its answer.
import { z } from 'zod';
import type { FilterInput } from '../catalog/check-filter.js';
import { badInput } from '../errors.js';
import type { RegionInput } from '../gateway/inputs.js';
import { checkInput } from '../server/graphql/check-input.js';
import { columnKeys } from '../import/source/column-keys.js';

/** As JSON carries a value to GraphQL. A 64-bit integer goes as its digits. NaN would go as null, and is refused. */
export function asJson(value: unknown): string {
  return JSON.stringify(value, (key, item: unknown) => {
    if (typeof item === 'number' && !Number.isFinite(item)) throw badInput(`${key} must be finite, not ${item}.`);
    return typeof item === 'bigint' ? String(item) : item;
  });
}

function graphqlInput<T>(type: 'Filter' | 'RegionInput'): z.ZodType<T | undefined> {
  const check = (value: unknown, issues: z.RefinementCtx): T => {
    try {
      return checkInput(JSON.parse(asJson(value)), type);
    } catch (error) {
      issues.addIssue((error as Error).message);
      return z.NEVER;
    }
  };
  return z.unknown().transform(check).optional();
}

const signal = z.instanceof(AbortSignal).optional();
const within = graphqlInput<RegionInput>('RegionInput');
const where = graphqlInput<FilterInput>('Filter');
const columns = z.array(z.string()).optional();
const number = z.number().optional();
const isArray = (value: unknown): boolean => Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
const array = z.custom<ArrayLike<unknown>>(isArray, 'it must be an array or a typed array');
const errors = z.custom<ArrayLike<unknown>>(
  isArray,
  'it must be an array. For one error in all rows, give { source, sigmaArcsec }',
);

const FILE_COLUMNS = {
  ...columnKeys(z.string()),
  skipBadRows: z.boolean().default(false),
};

export const OPEN = z.strictObject({
  db: z.union([z.string().transform((url) => [url]), z.array(z.string())]).optional(),
  redis: z.string().optional(),
  config: z.string().optional(),
  onWarning: z.custom<(message: string) => void>((value) => typeof value === 'function').optional(),
});
export const GRAPHQL = z.strictObject({ signal, operationName: z.string().optional() });
export const CONTEXT = z.strictObject({ signal, mayWrite: z.boolean().default(false) });
export const FILES = z.union([z.string().transform((path) => [path]), z.array(z.string()).min(1)]);
export const IMPORT = z.strictObject({
  ...FILE_COLUMNS,
  signal,
  name: z.string(),
  replace: z.boolean().default(false),
});
export const FILE_SOURCE = z.strictObject({ ...FILE_COLUMNS, file: z.string() });
export const ARRAYS = z.strictObject({ ra: array, dec: array, id: array.optional(), sigmaArcsec: errors.optional() });
export const SEARCH = z.strictObject({ signal, within, where, columns });
export const MEMBERS = z.array(z.unknown());
export const MEMBER = z.strictObject({
  source: z.unknown(),
  role: z.enum(['MUST', 'MAY', 'NOT']).optional(),
  where,
  sigmaArcsec: number,
});
export const MATCH = z.strictObject({
  signal,
  radiusArcsec: number,
  maxChiSquare: number,
  minLog10Bayes: number,
  find: z.enum(['ALL', 'BEST', 'ONE_TO_ONE']).optional(),
  within,
  epoch: number,
  columns,
});

/** `what` names the argument in a refusal. */
export function checked<T>(type: z.ZodType<T>, value: unknown, what: string): T {
  const result = type.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw badInput(`${[what, ...path].join('.')}: ${message}${/[.?]$/.test(message) ? '' : '.'}`);
}
