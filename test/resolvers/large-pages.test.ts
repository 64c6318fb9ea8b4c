// A page is written by direct-lists.ts or by graphql-js. Either way it has the same text and cost, and lets others in.
import { setImmediate } from 'node:timers/promises';
import { coerceInputValue, execute, parse, type GraphQLInputType, type OperationDefinitionNode } from 'graphql';
import { beforeAll, expect, test, vi } from 'vitest';
import { ResolverContext } from '../../resolvers/context.js';
import { directLists } from '../../resolvers/direct-lists.js';
import { RequestQuota } from '../../src/federation/request-quota.js';
import { Session } from '../../src/federation/session.js';
import { finishResult } from '../../src/server/graphql/answer.js';
import { coerceInput, takeVariableLists } from '../../src/server/graphql/large-inputs.js';
import { Costs } from '../../src/server/graphql/cost.js';
import { loadSchema } from '../../src/server/graphql/schema.js';
import { QueryContext } from '../../src/query-context.js';
import { inProcess, type InProcess } from '../support/in-process.js';
import { seededRandom } from '../support/random.js';
import { newDatabase } from '../support/stack.js';

const random = seededRandom(14);
const schema = loadSchema();
const costs = new Costs(schema, 100_000);
costs.chargeResolvers();
const ROWS = Array.from({ length: 3000 }, (_, id) => ({
  id,
  ra: random(),
  dec: random(),
  note: 'n'.repeat(1 + (id % 90)),
}));

let gateway: InProcess;
beforeAll(async () => {
  gateway = await inProcess([await newDatabase('sqlite')]);
  await gateway.load('t', ROWS);
});

async function run(query: string, direct: boolean, signal?: AbortSignal) {
  const quota = new RequestQuota(gateway.limits, () => {});
  const spent = [vi.spyOn(quota, 'spendValues'), vi.spyOn(quota, 'spendOnError')];
  const context = new ResolverContext(new Session(gateway, signal, quota), () => {});
  const lists = context.once(directLists);
  if (!direct) lists.complete = async (items) => items;
  const document = parse(query);
  costs.expected(document, document.definitions[0] as OperationDefinitionNode);
  const result: any = await execute({ schema, document, contextValue: context });
  await finishResult(result, context);
  const cost = spent.flatMap(({ mock }) => mock.calls).reduce((sum, call) => sum + (call.at(-1) as number), 0);
  return { cost, text: String(await lists.fillIn(JSON.stringify(result))) };
}

const some = (...fields: string[]) =>
  `{ __typename ${fields.map((field, k) => (random() < 0.5 ? `${random() < 0.3 ? `a${k}:` : ''} ${field}` : '')).join(' ')} }`;
const rarely = (field: string) => (random() < 0.25 ? field : '__typename');
const position = () => `position ${some('ra', 'htmId(level: 9)', 'in(frame: GALACTIC) { lon }')}`;
const point = () =>
  some(
    'id',
    'dec',
    position(),
    'values(columns: ["ra", "id"])',
    rarely('values'),
    rarely('string(column: "note")'),
    rarely('float(column: "note")'),
    rarely('neighbors(radiusArcsec: 60) { point { id } }'),
  );
const MEMBER = '{ catalog: "t", sigmaArcsec: 1 }';
const matches = (first: number, fields: string) =>
  `{ crossMatch(first: ${first}, input: { members: [${MEMBER}, ${MEMBER}], by: { radiusArcsec: 1 } }) { nodes ${fields} } }`;

test('both paths give a random selection the same text and cost', async () => {
  for (let trial = 0; trial < 60; trial++) {
    const first = trial % 20 === 0 ? 600 : 1 + Math.floor(20 * random());
    const query = [
      () => `{ points(catalog: "t", first: ${first}) { nodes ${point()} } }`,
      () => matches(first, some(`members ${point()}`, 'separationsArcsec', 'chiSquare', 'log10Bayes', position())),
      () =>
        `{ neighbors(catalog: "t", radiusArcsec: 40, first: ${first}) {
          nodes ${some(`point ${point()}`, `neighbor ${point()}`, 'separationArcsec')} } }`,
    ][trial % 3]();
    expect(await run(query, true), query).toEqual(await run(query, false));
  }
});

test('a long page of matches or pairs has its columns read ahead, with no promise for each cell', async () => {
  const note = '{ id note: string(column: "note") }';
  const input = `{ members: [${MEMBER}, ${MEMBER}], by: { radiusArcsec: 60 } }`;
  const resolve = vi.spyOn((schema.getType('Point') as any).getFields().string, 'resolve');
  const { text } = await run(
    `{ crossMatch(first: 5000, input: ${input}) { nodes { members ${note} } }
       neighbors(catalog: "t", radiusArcsec: 60, first: 5000) { nodes { point { id } neighbor ${note} } } }`,
    true,
  );
  const promises = resolve.mock.results.filter(({ value }) => value instanceof Promise).length;
  resolve.mockRestore();
  expect(promises).toBe(0);
  const { crossMatch, neighbors } = JSON.parse(text).data;
  const points = [...crossMatch.nodes, ...neighbors.nodes].flatMap((node) => node.members ?? node.neighbor);
  expect(points).toHaveLength(15_000);
  expect(points.filter(({ id, note }) => ROWS[id].note !== note)).toEqual([]);
});

const MANY = Array.from({ length: 40 }, (_, k) => `a${k}: dec`).join(' ');

test('graphql-js completes a long list over many turns, in order', async () => {
  const resolve = vi.spyOn((schema.getType('Point') as any).getFields().position, 'resolve');
  let done = false;
  const answer = run(`{ points(catalog: "t", first: 3000) { nodes { id position { ${MANY} ra } } } }`, false);
  void answer.finally(() => (done = true));
  let most = 0;
  for (; !done; resolve.mockClear()) {
    await setImmediate();
    most = Math.max(most, resolve.mock.calls.length);
  }
  resolve.mockRestore();
  expect(most).toBeGreaterThan(0);
  expect(most).toBeLessThan(1500);
  const { nodes } = JSON.parse((await answer).text).data.points;
  expect(nodes).toHaveLength(3000);
  expect(nodes.filter(({ id, position }: any) => ROWS[id].ra !== position.ra)).toEqual([]);
});

test.each([true, false])('a page that is stopped part-way is an error, and not short (direct: %s)', async (direct) => {
  const controller = new AbortController();
  const field = (schema.getType('Point') as any).getFields().position;
  const { resolve } = field;
  field.resolve = (...args: unknown[]) => (controller.abort(new Error('Stopped.')), resolve(...args));
  const query = `{ points(catalog: "t", first: 3000) { nodes { position { ${MANY} } } } }`;
  const { text } = await run(query, direct, controller.signal).finally(() => (field.resolve = resolve));
  expect(JSON.parse(text)).toMatchObject({ data: null, errors: [{ message: 'Stopped.', path: ['points', 'nodes'] }] });
});

const rows = ROWS.map(({ id, ra, dec }) => ({ id, ra, dec }));

test('a long input is coerced as graphql-js would', async () => {
  const type = schema.getType('CrossMatchInput') as GraphQLInputType;
  const polygon = rows.map(({ ra, dec }) => ({ ra, dec }));
  const input = { members: [{ catalog: 't' }, { rows }], by: { radiusArcsec: 1 }, within: { union: { polygon } } };
  const coerced = await coerceInput(input, type, new QueryContext(), (_path, _value, error) => {
    throw error;
  });
  expect(JSON.stringify(coerced) === JSON.stringify(coerceInputValue(input, type))).toBe(true);
});

test('a bad item of a long variable is refused in the words of graphql-js', async () => {
  const document = parse('query ($input: CrossMatchInput!) { crossMatch(input: $input) { totalCount } }');
  const members = [{ catalog: 't' }, { rows: [...rows, { id: 1, ra: 'x', dec: 0 }] }];
  const variableValues = { input: { members, by: { radiusArcsec: 1 } } };
  const { errors } = await execute({ schema, document, variableValues });
  const operation = document.definitions[0] as OperationDefinitionNode;
  await expect(takeVariableLists(schema, operation, variableValues, new QueryContext())).rejects.toMatchObject({
    message: errors![0].message,
    locations: errors![0].locations,
  });
});
