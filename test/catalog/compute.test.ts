import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { compute } from '../../src/catalog/compute/compute.js';
import { SkygraphError } from '../../src/errors.js';
import { zoneCover } from '../../src/indexing/zone-cover.js';
import { areaSqDeg } from '../../src/region/algebra/area.js';
import { mocOf } from '../../src/region/moc-cover.js';
import { circle, polygon } from '../../src/region/shapes.js';
import { QueryContext } from '../../src/query-context.js';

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
