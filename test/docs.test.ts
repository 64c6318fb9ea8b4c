// Runs the examples of the README and docs/, in their order on each page, against the demo.
import { execFile, spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { packagePath } from '../src/package-root.js';
import { loadSettings } from '../src/gateway/settings.js';
import { folder, MAIN, startGateway, type TestGateway, TOKEN, writeFile } from './support/stack.js';
import { tapRows } from './support/vo.js';

const PYTHON = '/usr/bin/python3';
const hasPyvo = process.env.CI || spawnSync(PYTHON, ['-c', 'import pyvo']).status === 0;
/** For output, other programs' settings, and commands that need more than the demo, such as npm and Docker. */
const NOT_RUN = ['console', 'text', 'json', 'ini'];
const DEMO_ADDRESS = /http:\/\/(127\.0\.0\.1|localhost):4000/g;
const JOB_ID = /\b[0-9a-f]{32}\b/;

const docs = readdirSync(packagePath('docs')).filter((name) => name.endsWith('.md'));
const pages = ['README.md', ...docs.map((name) => `docs/${name}`)].map((page) => {
  const text = readFileSync(packagePath(page), 'utf8');
  const blocks = Array.from(text.matchAll(/^( *)```(.*)\n([^]*?)^\1```$/gm), (match) => ({
    line: text.slice(0, match.index).split('\n').length,
    language: match[2],
    code: match[3].replace(new RegExp(`^${match[1]}`, 'gm'), ''),
  }));
  return { page, blocks: blocks.filter(({ language }) => !NOT_RUN.includes(language)) };
});

let demo: TestGateway;
/** The line that the demo prints for a user's shell. */
let setUp: string;
/** It takes the place of the id that a page makes up. */
let latestJob: string | undefined;
beforeAll(async () => {
  mkdirSync(join(folder, 'bin'));
  chmodSync(writeFile('bin/skygraph', `#!/bin/sh\nexec '${process.execPath}' '${MAIN}' "$@"\n`), 0o755);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(packagePath('.'), join(folder, 'node_modules/skygraph'));
  symlinkSync(packagePath('node_modules/@apollo'), join(folder, 'node_modules/@apollo'));
  demo = await startGateway([], [], 'demo');
  setUp = await vi.waitFor(() => /^export .*\n/m.exec(demo.output())![0], 60_000);
});

function run(program: string, args: string[], cwd: string) {
  const env = {
    ...process.env,
    PATH: join(folder, 'bin') + delimiter + process.env.PATH,
    SKYGRAPH_TOKEN: TOKEN,
    XDG_DATA_HOME: folder,
  };
  return promisify(execFile)(program, args, { cwd, env, timeout: 100_000, maxBuffer: 2 ** 28 });
}

const RUNNERS: Record<string, (code: string, cwd: string) => Promise<unknown>> = {
  async graphql(code) {
    const data = await demo.data(code.replace(JOB_ID, latestJob ?? '$&'), {}, TOKEN);
    latestJob = JOB_ID.exec(JSON.stringify(data))?.[0] ?? latestJob;
    // An example that finds nothing shows nothing.
    for (const answer of Object.values<any>(data)) {
      expect([null, [], 0]).not.toContainEqual(answer?.nodes ?? answer?.totalCount ?? answer);
    }
  },
  // curl succeeds when GraphQL answers with errors.
  sh: async (code, cwd) =>
    expect((await run('bash', ['-euo', 'pipefail', '-c', setUp + code], cwd)).stdout).not.toContain('"errors":'),
  sql: async (code) => expect(await tapRows(demo, code)).not.toEqual([]),
  js: (code, cwd) => run(process.execPath, ['--input-type=module', '-e', code], cwd),
  python: (code, cwd) => run(PYTHON, ['-c', code], cwd),
  yaml: async (code) => loadSettings({ config: writeFile('config.yaml', code) }, {}),
};

test('the examples are found', () => {
  const languages = new Set(pages.flatMap(({ blocks }) => blocks.map(({ language }) => language)));
  expect(languages).toEqual(new Set(Object.keys(RUNNERS)));
});

describe.each(pages.filter(({ blocks }) => blocks.length > 0))('$page', ({ blocks }) => {
  const cwd = mkdtempSync(join(folder, 'page-'));
  test.for(blocks)('$language at line $line', async ({ language, code }, { skip }) => {
    skip(language === 'python' && !hasPyvo);
    await RUNNERS[language](code.replace(DEMO_ADDRESS, demo.url), cwd);
  });
});
