import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { packagePath } from '../../src/package-root.js';
import { freePort, launch, startMariaDb } from '../../test/support/servers.js';
import type { Spot } from '../../test/support/sky.js';
import { peakMegabytes, run } from './measure.js';

export const MAIN = packagePath('dist/src/cli/main.js');

/** With room to hold the data in memory, as PostgreSQL is given. */
export function startServer() {
  return startMariaDb('--innodb-buffer-pool-size=4G', '--innodb-log-file-size=1G');
}

export function skygraph(...args: string[]): Promise<string> {
  return run(process.execPath, [MAIN, ...args]);
}

/** Gives the command's peak memory in megabytes, as last seen before it ended. */
export async function skygraphWatched(...args: string[]): Promise<number> {
  const child = spawn(process.execPath, [MAIN, ...args], { stdio: 'ignore' });
  let peak = 0;
  const watch = setInterval(() => {
    try {
      peak = peakMegabytes(child.pid!);
    } catch {
      // It has just ended.
    }
  }, 50);
  const [status] = await once(child, 'exit');
  clearInterval(watch);
  if (status !== 0) throw new Error(`skygraph ${args.join(' ')} failed.`);
  return peak;
}

export async function importFile(file: string, name: string, url: string, ...flags: string[]): Promise<number> {
  return Number(/Imported (\d+)/.exec(await skygraph('import', file, '--name', name, '--db', url, ...flags))![1]);
}

export const matchInput = (a: string, b: string) => ({
  members: [{ catalog: a }, { catalog: b }],
  by: { radiusArcsec: 1 },
});

/** The field that a query names `result`. It has only those of these that the query selects. */
interface Result {
  nodes: { id: string }[];
  totalCount: number;
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export type Gateway = Awaited<ReturnType<typeof startGateway>>;

export async function startGateway(urls: string[], ...flags: string[]) {
  const port = await freePort();
  const args = [
    MAIN,
    'serve',
    '--port',
    `${port}`,
    '--timeout-seconds',
    '600',
    ...urls.flatMap((url) => ['--db', url]),
    ...flags,
  ];
  const server = await launch(process.execPath, args, port);
  const agent = new Agent({ keepAlive: true });

  // node:http, because fetch alone takes about as long as the gateway does for a small cone.
  function ask<Answer = Result>(query: string, variables?: object): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const options = {
        host: '127.0.0.1',
        port,
        path: '/graphql',
        method: 'POST',
        agent,
        headers: { 'content-type': 'application/json' },
      };
      request(options, (reply) => {
        const chunks: Buffer[] = [];
        reply.on('data', (chunk) => chunks.push(chunk));
        reply.on('end', () => {
          const { data, errors } = JSON.parse(Buffer.concat(chunks).toString());
          if (errors) reject(new Error(errors[0].message));
          else resolve(data.result);
        });
      })
        .on('error', reject)
        .end(JSON.stringify({ query, variables }));
    });
  }

  const search = async (within: object, index = 'AUTO'): Promise<{ id: string }[]> => {
    const query = `query ($within: RegionInput, $index: SpatialIndex!) {
      result: points(catalog: "a", within: $within, index: $index, first: 100000) { nodes { id ra dec } } }`;
    return (await ask(query, { within, index })).nodes;
  };

  return {
    ...server,
    url: `http://127.0.0.1:${port}`,
    ask,
    search,
    cone: (centre: Spot, arcminutes: number) => search({ circle: { ...centre, radiusArcsec: 60 * arcminutes } }),
    async countPairs(a: string, b: string): Promise<number> {
      const query = 'query ($input: CrossMatchInput!) { result: crossMatch(input: $input) { totalCount } }';
      return (await ask(query, { input: matchInput(a, b) })).totalCount;
    },
    async countNeighbors(): Promise<number> {
      return (await ask('{ result: neighbors(catalog: "a", radiusArcsec: 30) { totalCount } }')).totalCount;
    },
  };
}
