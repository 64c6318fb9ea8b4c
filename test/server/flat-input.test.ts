import { coerceInputValue, type GraphQLInputType } from 'graphql';
import { describe, expect, it } from 'vitest';
import { flatCoercer } from '../../src/server/graphql/flat-input.js';
import { loadSchema } from '../../src/server/graphql/schema.js';

const typeOf = (name: string) => loadSchema().getType(name) as GraphQLInputType;

describe('the quick check of a flat input', () => {
  it('makes what graphql-js makes of a row, and nothing of a row that it refuses', () => {
    const type = typeOf('RowInput');
    const quickly = flatCoercer(type)!;
    const values = [undefined, null, 7, 1.5, 'x', true, [1], {}, NaN];
    const rows: unknown[] = [...values, { id: 'a', ra: 1, dec: 2, other: 3 }, { id: 'a', ra: 1, other: 3 }];
    for (const id of values)
      for (const ra of values)
        for (const sigmaArcsec of values) rows.push(JSON.parse(JSON.stringify({ id, ra, dec: 2, sigmaArcsec })));
    let accepted = 0;
    for (const row of rows) {
      let isRefused = row === null || row === undefined;
      const expected = coerceInputValue(row, type, () => (isRefused = true));
      expect(quickly(row)).toEqual(isRefused ? undefined : expected);
      if (!isRefused) accepted++;
    }
    expect(accepted).toBe(20);
  });

  it('leaves inputs that hold others to graphql-js', () => {
    expect([flatCoercer(typeOf('RegionInput')), flatCoercer(typeOf('Filter'))]).toEqual([undefined, undefined]);
  });
});
