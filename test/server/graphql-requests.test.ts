// A query that comes again is not parsed, measured or validated again. A comment makes its text new.
import { beforeAll, expect, test } from 'vitest';
import { inProcess } from '../support/in-process.js';
import { newDatabase, startGateway, TOKEN, type TestGateway } from '../support/stack.js';

let gateway: TestGateway;
beforeAll(async () => {
  const url = await newDatabase('sqlite');
  const rows = ['a"b', 'é\\', 'c'].map((id, k) => ({ id, ra: k + 0.5, dec: k, name: `n${k}` }));
  await (await inProcess([url])).load('t', rows);
  gateway = await startGateway([url], ['--max-cost', '20000']);
});

async function post(body: object, headers = {}) {
  const reply = await fetch(`${gateway.url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  });
  return { status: reply.status, type: reply.headers.get('content-type'), text: await reply.text() };
}

const QUERY = `query Rows($catalog: String! = "t", $first: Int = 2, $column: String! = "name", $ids: Boolean! = true) {
  points(catalog: $catalog, first: $first) { nodes { id @include(if: $ids) ra __proto__: dec string(column: $column) } }
  again: points(catalog: "t") { nodes { id @include(if: $ids) } } }
  query Other { catalogs { name } }`;
const USUAL = { query: QUERY, operationName: 'Rows' };
let comments = 0;

test.each([
  ['nothing new', {}, {}, '"id":"a\\"b"'],
  ['a field left out', { variables: { ids: false } }, {}, '[{},{},{}]'],
  ['null variables', { variables: null }, {}, '"__proto__":1'],
  ['a bad argument', { variables: { catalog: 'absent' } }, {}, 'BAD_USER_INPUT'],
  ['a bad field', { variables: { column: 'absent' } }, {}, 'BAD_USER_INPUT'],
  ['a null argument', { variables: { first: null } }, {}, 'must not be null'],
  ['a bad variable', { variables: { first: 'x' } }, {}, 'got invalid value'],
  ['too great a cost', { variables: { first: 9000 } }, {}, 'LIMIT_EXCEEDED'],
  ['variables in a list', { variables: [] }, {}, 'BAD_REQUEST'],
  ['the other operation', { operationName: 'Other' }, {}, '"catalogs"'],
  ['no operation', { operationName: undefined }, {}, 'OPERATION_RESOLUTION_FAILURE'],
  ['a wrong hash', { extensions: { persistedQuery: { version: 1, sha256Hash: '0' } } }, {}, 'does not match'],
  ['another media type', {}, { accept: 'application/graphql-response+json' }, '"data"'],
  ['an unknown media type', {}, { accept: 'text/csv' }, 'does not accept'],
])('a query that comes again with %s is answered as a new one is', async (_, change, headers, part) => {
  await post(USUAL);
  const known = await post({ ...USUAL, ...change }, headers);
  expect(known).toEqual(await post({ ...USUAL, ...change, query: `${QUERY} # ${++comments}` }, headers));
  expect(known.text).toContain(part);
});

test('a mutation that was allowed once still needs the token', async () => {
  const query = 'mutation { dropRegions(collection: "none", names: ["x"]) }';
  expect((await post({ query }, { authorization: `Bearer ${TOKEN}` })).text).toContain('"dropRegions":0');
  expect((await post({ query })).text).toContain('UNAUTHENTICATED');
});

test.each([
  ['{ points(catalog: "t") { totalCount } }', 200],
  ['{ points(catalog: "t") { nothing } }', 400],
  ['{ points(catalog: 5) { totalCount } }', 400],
  ['query ($unused: Int) { catalogs { name } }', 400],
  ['{ points(', 400],
])('a long query is validated and answered as a short one is: %s', async (query, status) => {
  const short = await post({ query: `${query}\n#\n` });
  expect(short.status).toBe(status);
  for (let again = 0; again < 2; again++)
    expect(await post({ query: `${query}\n#${'-'.repeat(150_000)}\n` })).toEqual(short);
});
