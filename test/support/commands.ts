// The built command, for tests and for scripts that run without vitest.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { packagePath } from '../../src/package-root.js';
import { freePort, launch, type Server } from './servers.js';

export const TOKEN = 'test-token';
export const MAIN = packagePath('dist/src/cli/main.js');

export function csvOf(rows: object[]): string {
  const cell = (value: unknown) =>
    /[",\n]|^ | $/.test(`${value}`) ? `"${`${value}`.replaceAll('"', '""')}"` : (value ?? '');
  return [Object.keys(rows[0]), ...rows.map(Object.values)].map((line) => `${line.map(cell).join()}\n`).join('');
}

/** Runs a command in a process of its own. It throws unless that ends well. */
export function runAlone(...args: string[]) {
  return promisify(execFile)(process.execPath, [MAIN, ...args]);
}

export interface TestGateway extends Omit<Server, 'restart'> {
  url: string;
  /** The whole reply, with its errors. */
  ask(query: string, variables?: object, token?: string): Promise<{ data?: any; errors?: any[] }>;
  /** The reply's data. It throws if there is an error. */
  data(query: string, variables?: object, token?: string): Promise<any>;
}

export async function launchGateway(
  databases: string[],
  flags: string[],
  environment = {},
  command = 'serve',
): Promise<TestGateway & Server> {
  const port = await freePort();
  const args = [MAIN, command, ...serverFlags(port, databases), ...flags];
  return asGateway(await launch(process.execPath, args, port, { SKYGRAPH_TOKEN: TOKEN, ...environment }));
}

export function serverFlags(port: number, databases: string[]): string[] {
  return ['--port', `${port}`, ...databases.flatMap((url) => ['--db', url])];
}

export function asGateway<Running extends Omit<Server, 'restart'>>(server: Running): Running & TestGateway {
  const url = `http://127.0.0.1:${server.port}`;
  const ask: TestGateway['ask'] = async (query, variables, token) => {
    const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) };
    return (
      await fetch(`${url}/graphql`, { method: 'POST', headers, body: JSON.stringify({ query, variables }) })
    ).json() as any;
  };
  const data: TestGateway['data'] = async (...request) => {
    const reply = await ask(...request);
    if (reply.errors) throw new Error(reply.errors[0].message);
    return reply.data;
  };
  return Object.assign(server, { url, ask, data });
}
