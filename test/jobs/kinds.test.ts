import { pino } from 'pino';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { badInput, SkygraphError } from '../../src/errors.js';
import type { Jobs } from '../../src/jobs/jobs.js';
import type { JobKind } from '../../src/jobs/kind.js';
import { JobRunner } from '../../src/jobs/runner.js';
import { Session } from '../../src/federation/session.js';
import { openGateway } from '../../src/gateway/open-gateway.js';
import { loadSettings } from '../../src/gateway/settings.js';
import { afterFile, ENGINES, newDatabase } from '../support/stack.js';
import { eventually } from './support.js';
import { batchOf } from '../support/vectors.js';
import { valuesOf } from '../../src/table/value-at.js';

const failures: Error[] = [];

/** Each part gives one row: its word, and all of an upload. It fails after that row while there are `failures`. */
const echo: JobKind<string[], string> = {
  name: 'echo',
  async split({ input }) {
    if (input.length === 0) throw badInput('Give a word.');
    return input;
  },
  async produce({ uploads }, word) {
    const columns = ['word', 'upload'].map((name) => ({ name, type: 'text' as const }));
    async function* batches() {
      yield batchOf(columns, [[word, Buffer.from(uploads?.get('__proto__') ?? []).toString('hex')]]);
      if (failures.length > 0) throw failures.shift();
    }
    return { columns, batches: batches(), notes: () => ({ word }) };
  },
};

describe.each(ENGINES)('a kind of job on %s', (engine) => {
  let jobs: Jobs, session: Session;
  const anonymous = { anonymous: true };
  const find = async (id: string) => (await jobs.find(id, echo))!;
  const ended = (id: string) => eventually(() => find(id).then((job) => job.ended !== undefined && job));
  const rowsOf = async (id: string) => {
    const rows = [];
    for await (const { vectors } of (await jobs.result(await ended(id))).batches) rows.push(vectors.flatMap(valuesOf));
    return rows;
  };

  beforeAll(async () => {
    const gateway = await openGateway(loadSettings({ db: [await newDatabase(engine)] }, {}), () => undefined);
    const runner = new JobRunner(gateway, [echo], pino({ level: 'silent' }));
    await runner.start();
    afterFile(() => runner.close().then(gateway.close));
    [jobs, session] = [gateway.jobs, new Session(gateway)];
    expect(await jobs.find('none', echo)).toBeUndefined();
  });

  test('is changed and started though another caller changes it while its request is being read', async () => {
    const id = await jobs.create(
      echo,
      { input: ['a'], uploads: new Map([['__proto__', Uint8Array.of(1)]]) },
      anonymous,
    );
    const add = (word: string) =>
      jobs.change<string[]>(id, (request) => ({ ...request, input: [...request.input, word] }));
    const overtake = (word: string) =>
      vi.spyOn(jobs, 'request').mockImplementationOnce(async (stale) => {
        await add(word);
        return jobs.request(stale);
      });
    overtake('b');
    await add('c');
    const spy = overtake('d');
    await jobs.start(id, echo, session);
    spy.mockRestore();
    expect((await rowsOf(id)).map(([word]) => word)).toEqual([...'abcd']);
  });

  test('is changed while PENDING, then started and waited on', async () => {
    const upload = Uint8Array.from({ length: 1_200_000 }, (_, k) => k % 251);
    const id = await jobs.create(echo, { input: ['a'], uploads: new Map([['__proto__', upload]]) }, anonymous);
    const add = (word: string) =>
      jobs.change<string[]>(id, (request) => ({ ...request, input: [...request.input, word] }));
    await Promise.all([add('b'), add('b'), add('b')]);
    const pending = await find(id);
    expect(await jobs.input(pending)).toEqual(['a', 'b', 'b', 'b']);
    expect(await jobs.find(id, { name: 'other' })).toBeUndefined();
    expect((await jobs.wait(pending, 0.05))!.state).toBe('PENDING');

    const waiting = jobs.wait(pending, 60);
    await Promise.all([jobs.start(id, echo, session), jobs.start(id, echo, session)]);
    expect((await waiting)!.state).not.toBe('PENDING');
    const hex = Buffer.from(upload).toString('hex');
    expect((await rowsOf(id)).map(([word, bytes]) => [word, bytes === hex])).toEqual(
      [...'abbb'].map((word) => [word, true]),
    );
    expect((await jobs.result(await find(id))).notes).toEqual([...'abbb'].map((word) => ({ word })));
    await expect(add('c')).rejects.toThrow('only before it is started');
  });

  test('gets less time than its quota when asked, and never more', async () => {
    const job = await find(await jobs.create(echo, { input: ['a'] }, anonymous));
    await jobs.setRunSeconds(job, 5);
    await jobs.setExpiry(job, job.expires - 1000);
    expect(await find(job.id)).toEqual({ ...job, runSeconds: 5, expires: job.expires - 1000 });
    await jobs.setRunSeconds(job, Infinity);
    await jobs.setExpiry(job, job.expires + 1000);
    expect(await find(job.id)).toEqual(job);
    await jobs.cancel(job.id);
    await jobs.start(job.id, echo, session);
    expect((await find(job.id)).state).toBe('CANCELLED');
  });

  test('fails with the reason for a refusal, and hides that of a fault', async () => {
    const refused = await jobs.create(echo, { input: [] }, anonymous);
    await jobs.start(refused, echo, session);
    expect(await find(refused)).toMatchObject({
      state: 'FAILED',
      failure: { code: 'BAD_USER_INPUT', message: 'Give a word.' },
    });
    failures.push(new Error('secret'));
    const { failure } = await ended(await jobs.submit(echo, { input: ['a'] }, anonymous, session));
    expect(failure).toEqual({ code: 'INTERNAL_SERVER_ERROR', message: expect.not.stringContaining('secret') });
  });

  test('tries a part again when a database was down, without repeating its rows', async () => {
    failures.push(new SkygraphError('CATALOG_UNAVAILABLE', 'Down.'));
    expect(await rowsOf(await jobs.submit(echo, { input: ['a'] }, anonymous, session))).toEqual([['a', '']]);
    expect(failures).toEqual([]);
  });

  test('breaks off a result that is deleted while it is read', async () => {
    const id = await jobs.submit(echo, { input: ['a', 'b'] }, anonymous, session);
    const batches = (await jobs.result(await ended(id))).batches[Symbol.asyncIterator]();
    await batches.next();
    await jobs.delete(id);
    await expect(batches.next()).rejects.toThrow('while it was being read');
  });
});
