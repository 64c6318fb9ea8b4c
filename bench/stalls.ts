// How long the largest requests that the default limits allow keep a light caller waiting. Linux only, after a build:
// npx tsx bench/stalls.ts [PATTERN], where the pattern chooses requests by name.
// The variable MOC may name a file with a MOC as ASCII or JSON, to use in place of the made-up one.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchGateway, runAlone, TOKEN } from '../test/support/commands.js';
import { scratchFolder } from '../test/support/servers.js';
import { CATALOGS, graphql, REQUESTS, type Call } from './stalls/requests.js';

const LIGHT = graphql(
  '{ points(catalog: "field", within: { circle: { ra: 15, dec: 0, radiusArcsec: 60 } }) { nodes { id ra dec } } }',
);
const KEPT_CHARACTERS = 800;

const folder = scratchFolder();
const db = `sqlite:${join(folder, 'stalls.sqlite')}`;
for (const [name, csv] of Object.entries(CATALOGS)) {
  writeFileSync(join(folder, `${name}.csv`), csv());
  await runAlone('import', join(folder, `${name}.csv`), '--name', name, '--db', db);
}
const gateway = await launchGateway([db], []);

/** Keeps only the start of the answer, so that this process stays free to time the light caller. */
function send({ path, type, body }: Call): Promise<{ status: number; start: string; bytes: number }> {
  const headers = { authorization: `Bearer ${TOKEN}`, ...(type && { 'content-type': type }) };
  return new Promise((resolve, reject) => {
    request(gateway.url + path, { method: body ? 'POST' : 'GET', headers }, (response) => {
      let start = '';
      let bytes = 0;
      response.on('data', (chunk: Buffer) => {
        if (bytes < KEPT_CHARACTERS) start += chunk.toString('latin1', 0, KEPT_CHARACTERS);
        bytes += chunk.length;
      });
      once(response, 'end').then(() => resolve({ status: response.statusCode!, start, bytes }), reject);
    })
      .on('error', reject)
      .end(body);
  });
}

/** Follows a job to its end. */
async function outcomeOf(call: Call): Promise<string> {
  const { status, start, bytes } = await send(call);
  const error = /(?:"message":"|value="ERROR">)([^"<]*)/.exec(start)?.[1];
  if (error?.startsWith('The gateway failed')) process.exitCode = 1;
  if (error ?? status >= 400) return `${status} ${error?.slice(0, 100)}`;
  const id = /"job":\{"id":"([^"]+)"/.exec(start)?.[1];
  if (!id) return `${(bytes / 1e6).toFixed(1)} MB`;
  for (; ; await sleep(100)) {
    const { job } = await gateway.data('query ($id: ID!) { job(id: $id) { state endedAt rowCount } }', { id });
    if (job.endedAt) return `${job.state}, ${job.rowCount} rows`;
  }
}

/** The CPU time of the gateway's main thread, which other programs on a busy machine do not inflate. */
function cpuMs(): number {
  const { pid } = gateway.process;
  return parseInt(readFileSync(`/proc/${pid}/task/${pid}/schedstat`, 'utf8')) / 1e6;
}

async function measure(call: Call): Promise<string> {
  const started = performance.now();
  let running = true;
  let longest = 0;
  let longestCpu = 0;
  const outcome = outcomeOf(call).finally(() => (running = false));
  while (running) {
    const cpuBefore = cpuMs();
    const before = performance.now();
    await sleep(2);
    const { start } = await send(LIGHT);
    if (!start.startsWith('{"data"')) throw new Error(`The light caller got ${start}`);
    longest = Math.max(longest, performance.now() - before);
    longestCpu = Math.max(longestCpu, cpuMs() - cpuBefore);
  }
  return [...[longest, longestCpu, performance.now() - started].map(Math.round), await outcome].join(' | ');
}

for (let k = 0; k < 200; k++) await send(LIGHT);
console.log('| Request | Longest wait, ms | In CPU time, ms | Its own time, ms | Answer |\n|---|---|---|---|---|');
const chosen = new RegExp(process.argv[2] ?? '', 'i');
for (const [name, call] of Object.entries(REQUESTS))
  if (chosen.test(name)) console.log(`| ${name} | ${await measure(call())} |`);
await gateway.kill();
