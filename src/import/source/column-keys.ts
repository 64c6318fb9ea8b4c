import { z } from 'zod';
import type { ColumnFlags } from './catalog-source.js';

type ColumnKey = z.ZodOptional<z.ZodType<string>>;

/** The checks of `ColumnFlags` as keys of an object, where a number may stand for its text. `name` checks a column's. */
export function columnKeys(name: z.ZodString): Record<keyof ColumnFlags, ColumnKey> {
  const column = name.optional();
  const columnOrNumber = z.union([z.string(), z.number()]).transform(String).optional();
  return {
    id: column,
    ra: column,
    dec: column,
    sigma: columnOrNumber,
    pmra: column,
    pmdec: column,
    epoch: columnOrNumber,
  };
}
