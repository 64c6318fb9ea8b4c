// Services other than DaCHS, each with its own rule for finding a column by the name in a query.
import { expect, test } from 'vitest';
import { RemoteFailure } from '../../../src/catalog/remote/failure.js';
import { learnSpellings } from '../../../src/catalog/remote/spellings.js';
import { vectorOf } from '../../../src/table/build-vector.js';

const NAMES = ['RAJ2000', 'mag', 'size', 'B-V'];

/** `written` has the spelling that finds each of `NAMES`, and `listed` is its TAP_SCHEMA. */
function service(written: string[], listed?: string[]) {
  return async (query: string): Promise<any> => {
    if (listed && query.includes('TAP_SCHEMA')) return { vectors: [vectorOf({ type: 'text' }, listed)] };
    const asked = /TOP 1 (.*) FROM/.exec(query)?.[1].split(', ');
    if (!asked?.every((name, k) => name === `t.${written[k]}`)) throw new RemoteFailure('far', 'no', { refused: true });
    return { columns: NAMES.map((name) => ({ name: name.toUpperCase() })) };
  };
}

test.each([
  ['keeps case', ['"RAJ2000"', '"mag"', '"size"', '"B-V"'], undefined],
  ['keeps lower case, and has no TAP_SCHEMA', ['"raj2000"', '"mag"', '"size"', '"B-V"'], undefined],
  [
    'takes quotes only where it lists them',
    ['RAJ2000', 'mag', '"size"', '"B-V"'],
    ['RAJ2000', 'mag', '"size"', '"B-V"'],
  ],
  ['lists a reserved word bare, and mixed case that it does not keep', ['RAJ2000', '"mag"', '"size"', '"B-V"'], NAMES],
])('a service that %s', async (_, spellings, listed) => {
  expect([...(await learnSpellings('stars', NAMES, service(spellings, listed))).values()]).toEqual(spellings);
});
