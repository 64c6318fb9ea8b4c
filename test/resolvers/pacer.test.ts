import { setTimeout as sleep } from 'node:timers/promises';
import { buildSchema, graphql } from 'graphql';
import { expect, it, vi } from 'vitest';
import { Pacer } from '../../resolvers/pacer.js';

const schema = buildSchema(`
  type Query { page: Page, other: Int }
  type Page { items: [Item!]!, rows: [[Item!]!]! }
  type Item { n: Int!, later: Int!, flawed: Int, fatal: Int!, fatalLater: Int!, soon: Int!, second: Int! }`);
const [COUNT, BAD] = [300, 250];
/** So costly that only the first few items are completed at once. */
const VALUES = 5000;

function ask(fields: string, pacer?: Pacer, onItem?: (n: number) => void) {
  const unlessBad = (n: number) => {
    if (n === BAD) throw new Error(`Item ${n} is bad.`);
    return n;
  };
  const items = Array.from({ length: COUNT }, (_, n) => ({
    n: () => (onItem?.(n), n),
    later: async () => n,
    flawed: () => unlessBad(n),
    fatal: () => unlessBad(n),
    soon: () => sleep(5).then(() => unlessBad(BAD)),
    second: () => unlessBad(n === 1 ? BAD : n),
    fatalLater: async () => unlessBad(n),
  }));
  const stopped = () => new Error('Stopped.');
  const paced = (list: unknown[], isNested: boolean) => () =>
    pacer?.pace(list, { values: VALUES, isNested, stopped }) ?? list;
  const page = {
    items: paced(items, false),
    rows: paced(
      items.map((_, n) => items.slice(n, n + (n % 3))),
      true,
    ),
  };
  return graphql({ schema, source: `{ page { ${fields} } other }`, rootValue: { page, other: 1 } }).then((result) =>
    JSON.parse(JSON.stringify(result)),
  );
}

it.each(['items { n later }', 'items { n flawed }', 'items { n fatal }', 'items { fatalLater }', 'rows { n later }'])(
  'a paced list gives the answer and the errors of a plain one: %s',
  async (fields) => {
    expect(await ask(fields, new Pacer())).toEqual(await ask(fields));
  },
);

it.each(['items', 'rows'])('no failure goes unheard when one of the %s fails while others wait', async (list) => {
  const unheard = vi.fn();
  process.on('unhandledRejection', unheard);
  const answer = await ask(`${list} { second soon }`, new Pacer());
  await sleep(50);
  process.off('unhandledRejection', unheard);
  expect(answer).toMatchObject({ data: { page: null }, errors: [{ message: `Item ${BAD} is bad.` }] });
  expect(unheard).not.toHaveBeenCalled();
});

it('a list that is stopped is an error, and none of it is given', async () => {
  const stop = new AbortController();
  let calls = 0;
  const answer = await ask('items { n }', new Pacer(stop.signal), () => ++calls === 100 && stop.abort());
  expect(answer).toMatchObject({ data: { page: null, other: 1 }, errors: [{ message: 'Stopped.' }] });
  expect(calls).toBe(100);
});
