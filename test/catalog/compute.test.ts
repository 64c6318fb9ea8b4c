import { setImmediate } from 'node:timers/promises';
import { Piscina } from 'piscina';
import { expect, test, vi } from 'vitest';
import { compute } from '../../src/catalog/compute/compute.js';
import { SkygraphError } from '../../src/errors.js';
import { zoneCover } from '../../src/indexing/zone-cover.js';
import { areaSqDeg } from '../../src/region/algebra/area.js';
import { mocOf } from '../../src/region/moc-cover.js';
import { circle, polygon } from '../../src/region/shapes.js';
import { QueryContext } from '../../src/query-context.js';
import { workFor } from '../../src/caller.js';

const CORNERS = Array.from({ length: 5000 }, (_, k) => {
  const angle = (2 * Math.PI * k) / 5000;
  return { ra: Math.cos(angle), dec: Math.sin(angle) };
});

async function turnsDuring(task: Promise<unknown>): Promise<number> {
  let done = false;
  void task.finally(() => (done = true));
  let turns = 0;
  for (; !done; turns++) await setImmediate();
  return turns;
}

test('a large region has the same answers from a thread', async () => {
  const region = await compute(new QueryContext(), 'polygon', CORNERS);
  expect(region).toEqual(polygon(CORNERS));
  expect(await compute(new QueryContext(), 'areaSqDeg', region)).toBe(areaSqDeg(region));
  expect(await compute(new QueryContext(), 'zoneCover', region)).toEqual(zoneCover(region));
});

test('a small region that turns out slow lets others in', async () => {
  const task = compute(new QueryContext(), 'mocOf', circle(0, 0, 10), 12);
  expect(await turnsDuring(task)).toBeGreaterThan(10);
  expect(await task).toEqual(mocOf(circle(0, 0, 10), 12));
});

test('a refusal keeps its code and its words', async () => {
  const error = await compute(new QueryContext(), 'polygon', [...CORNERS, { ra: 0, dec: 91 }]).catch((error) => error);
  expect(error).toBeInstanceOf(SkygraphError);
  expect(error).toMatchObject({ code: 'BAD_USER_INPUT', message: expect.stringContaining('corner 5001') });
});

test('a task stops with its work, for its reason', async () => {
  const controller = new AbortController();
  const task = compute(new QueryContext(controller.signal), 'mocOf', circle(0, 0, 10), 29);
  for (let turn = 0; turn < 20; turn++) await setImmediate();
  controller.abort(new Error('Stopped.'));
  await expect(task).rejects.toThrow('Stopped.');
});

test("one caller's slow tasks take half of the threads, and another's is run", async () => {
  const contextOf = (name: string, { signal } = new AbortController()) => {
    workFor({ anonymous: true, name, limited: true }, signal);
    return new QueryContext(signal);
  };
  const asked = vi.spyOn(Piscina.prototype, 'run');
  const greedy = new AbortController();
  const context = contextOf('greedy', greedy);
  const slow = Array.from({ length: 8 }, () => compute(context, 'mocOf', circle(0, 0, 10), 29));
  const all = Promise.allSettled(slow);
  await vi.waitFor(() => expect(asked).toHaveBeenCalled(), 60_000);
  for (let turn = 0; turn < 50; turn++) await setImmediate();
  expect(asked.mock.calls.length).toBeLessThanOrEqual(2);
  expect(await compute(contextOf('light'), 'polygon', CORNERS)).toEqual(polygon(CORNERS));
  greedy.abort();
  await all;
});
