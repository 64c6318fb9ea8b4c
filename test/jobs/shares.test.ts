import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { OPERATOR, type Caller } from '../../src/caller.js';
import type { JobKind } from '../../src/jobs/kind.js';
import { JobRunner } from '../../src/jobs/runner.js';
import { Session } from '../../src/federation/session.js';
import { openGateway } from '../../src/gateway/open-gateway.js';
import { loadSettings } from '../../src/gateway/settings.js';
import { newDatabase, skygraph } from '../support/stack.js';
import { eventually } from './support.js';

const remote = (name: string) => ({ anonymous: true, name, limited: true });

/** Processes that share a database. A job's parts are the letters of its input, and each runs until it is let go. */
async function deployment(...concurrencies: number[]) {
  const db = await newDatabase('sqlite');
  const begun: string[] = [];
  const letGo: (() => void)[] = [];
  const kind: JobKind<string, string> = {
    name: 'held',
    split: async ({ input }) => [...input],
    async produce(_, letter) {
      begun.push(letter);
      await new Promise<void>((resolve) => letGo.push(resolve));
      return { columns: [], batches: (async function* () {})() };
    },
  };
  const gateways = [];
  for (const jobConcurrency of concurrencies) {
    const gateway = await openGateway(loadSettings({ db: [db], jobConcurrency, pendingJobSeconds: 1 }, {}), () => {});
    const runner = new JobRunner(gateway, [kind], pino({ level: 'silent' }));
    await runner.start();
    onTestFinished(() => runner.close().then(gateway.close));
    gateways.push(gateway);
  }
  const [gateway] = gateways;
  return {
    db,
    kind,
    jobs: gateway.jobs,
    session: new Session(gateway),
    letGo,
    submit: (input: string, caller: Caller) => gateway.jobs.submit(kind, { input }, caller, new Session(gateway)),
    order: (count: number) => eventually(() => begun.length >= count && begun.join('')),
  };
}

test("a local user's jobs take both slots, and yet another caller's and the operator's begin", async () => {
  const { submit, order } = await deployment(2);
  for (let k = 0; k < 4; k++) await submit('a', { anonymous: true, name: 'local' });
  expect(await order(2)).toBe('aa');
  await submit('b', remote('b'));
  expect(await order(3)).toBe('aab');
  await submit('c', remote('c'));
  await submit('o', OPERATOR);
  expect(await order(4)).toBe('aabo');
});

test('one caller cannot fill workers that have a slot each', async () => {
  const { submit, order } = await deployment(0, 1, 1);
  await submit('aaaa', remote('a'));
  expect(await order(2)).toBe('aa');
  await submit('b', remote('b'));
  expect(await order(3)).toBe('aab');
});

test('a slot that comes free goes to the caller who has gone longest without', async () => {
  const { submit, order, letGo } = await deployment(2);
  for (const name of 'aaa') await submit(name, remote(name));
  await order(1);
  for (const name of 'bbb') await submit(name, remote(name));
  await submit('cc', remote('c'));
  for (let count = 2; count < 6; count++) await order(count).then(() => letGo.shift()!());
  expect(await order(6)).toBe('abcabc');
});

test('a job that is never started is removed, and one that is started stays', async () => {
  const { jobs, kind, session } = await deployment(0);
  const started = await jobs.create(kind, { input: 'a' }, remote('a'));
  await jobs.start(started, kind, session);
  const idle = await jobs.create(kind, { input: 'a' }, remote('a'));
  await eventually(async () => !(await jobs.find(idle, kind)));
  expect((await jobs.find(started, kind))!.state).toBe('QUEUED');
});

test('`skygraph jobs` lists jobs, and purges only those that it is told to', async () => {
  const { db, jobs, submit } = await deployment(0);
  const ids = [];
  for (const caller of [remote('at 192.0.2.1'), remote('at 192.0.2.1'), OPERATOR, OPERATOR])
    ids.push(await submit('ab', caller));
  for (const id of [ids[0], ids[2]]) await jobs.cancel(id);
  const run = (...args: string[]) => skygraph('jobs', ...args, '--db', db);
  const left = async () => (await jobs.store.jobs.list()).map(({ id }) => id);

  const [listed, young, vague] = await Promise.all([
    run('--state', 'queued'),
    run('purge', '--older-than', '1h'),
    run('purge'),
  ]);
  const lines = listed.stdout.trimEnd().split('\n');
  expect(lines.slice(1).map((line) => line.split(/ +/).slice(0, 4))).toEqual([
    [ids[1], 'held', 'QUEUED', expect.stringMatching(/^\d{1,7}$/)],
    [ids[3], 'held', 'QUEUED', 'token'],
  ]);
  expect([young.stdout, vague.status, await left()]).toEqual(['Purged 0 jobs.\n', 2, ids]);

  expect((await run('purge', '--anonymous')).stdout).toMatch(/^Purged 1 job.\nSpared 1 /);
  expect((await run('purge', ids[3].slice(0, 8))).stdout).toBe('Purged 1 job.\n');
  expect(await left()).toEqual([ids[1], ids[2]]);
});
