// Our schema in a host's own Apollo Server, beside the host's own fields and context.
import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import { open, type Skygraph } from 'skygraph';
import { apolloPlugin, resolvers, typeDefs } from 'skygraph/graphql';
import { beforeAll, expect, test } from 'vitest';
import { freePort } from '../support/servers.js';
import { afterFile, newDatabase, writeFile } from '../support/stack.js';

const stars = Array.from({ length: 5000 }, (_, id) => ({ id, ra: id / 100, dec: id % 7, mag: id % 13 }));
const HOST = {
  typeDefs:
    'extend type Query { me: String, broken: [Broken] } type Broken { field: Int! } extend type Point { note: String }',
  resolvers: {
    Query: { me: (_: any, __: any, { user }: any) => user, broken: () => [{}] },
    Point: { note: ({ id }: any) => `about ${id}` },
  },
};

async function host(sky: Skygraph, plugins = [apolloPlugin]) {
  const server = new ApolloServer<any>({
    typeDefs: [typeDefs, HOST.typeDefs],
    resolvers: [resolvers, HOST.resolvers],
    plugins,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
  });
  const { url } = await startStandaloneServer(server, {
    listen: { host: '127.0.0.1', port: 0 },
    context: async ({ req }) => ({
      user: req.headers.from,
      ...sky.context({ mayWrite: req.headers.from === 'admin' }),
    }),
  });
  afterFile(() => server.stop());
  return async (query: string, from = 'guest'): Promise<any> => {
    const headers = { 'content-type': 'application/json', from };
    return (await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query }) })).json();
  };
}

let url: string;
let sky: Skygraph;
let ask: Awaited<ReturnType<typeof host>>;
beforeAll(async () => {
  sky = await open({ db: (url = await newDatabase('sqlite')) });
  afterFile(() => sky.close());
  await sky.import(writeFile('stars.csv', stars), { name: 'stars' });
  ask = await host(sky);
});

test.each([
  '{ points(catalog: "stars", first: 5000) { totalCount nodes { id ra long(column: "mag") position { htmId(level: 9) } } } }',
  `{ crossMatch(first: 5000, input: { members: [{ catalog: "stars" }, { catalog: "stars" }], by: { radiusArcsec: 1 } }) {
    nodes { members { id values } separationsArcsec } } }`,
  '{ nearest(catalog: "stars", to: { ra: 1, dec: 1 }, first: 3) { point { id neighbors(radiusArcsec: 300) { point { id } } } } }',
  '{ points(catalog: "absent") { totalCount } }',
])('it answers as the gateway does: %s', async (query) => {
  expect(await ask(query)).toEqual(await sky.graphql(query));
});

test("the host's fields, context and errors stay its own", async () => {
  const { data, errors } = await ask('{ me broken { field } point(catalog: "stars", id: "7") { note } }');
  expect(data).toEqual({ me: 'guest', broken: [null], point: { note: 'about 7' } });
  expect(errors).toMatchObject([{ path: ['broken', 0, 'field'] }]);
});

test('the host says who may write', async () => {
  const mutation = 'mutation { dropCollection(collection: "none") }';
  expect((await ask(mutation)).errors).toMatchObject([{ extensions: { code: 'UNAUTHENTICATED' } }]);
  expect(await ask(mutation, 'admin')).toEqual({ data: { dropCollection: 0 } });
  expect((await ask('mutation { deleteJob(id: "0") }')).errors).toMatchObject([
    { extensions: { code: 'UNAUTHENTICATED' } },
  ]);
});

test('a context that outlives its gateway is refused', async () => {
  const own = await open({ db: url });
  const contextValue = own.context({ mayWrite: true });
  await own.close();
  const server = new ApolloServer<any>({ typeDefs, resolvers, stopOnTerminationSignals: false });
  afterFile(() => server.stop());
  for (const query of ['{ catalogs { name } }', 'mutation { dropCollection(collection: "none") }']) {
    const { body } = await server.executeOperation({ query }, { contextValue });
    expect(body).toMatchObject({ singleResult: { errors: [{ message: 'This Skygraph has been closed.' }] } });
  }
});

test('a notice is in the answer, or without the plug-in is an error', async () => {
  const partial = await open({ db: [`mysql://sky@127.0.0.1:${await freePort()}/sky`, url] });
  afterFile(() => partial.close());
  const query = '{ catalogs { name } }';
  expect(await (await host(partial))(query)).toMatchObject({
    data: { catalogs: [{ name: 'stars' }] },
    extensions: { notices: [{ code: 'CATALOGS_MISSING' }] },
  });
  expect(await (await host(partial, []))(query)).toMatchObject({
    data: null,
    errors: [{ message: expect.stringContaining('Database 1 does not answer') }],
  });
});
