import { setImmediate, setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { workFor } from '../../src/caller.js';
import { QueryContext } from '../../src/query-context.js';
import { CallerTurns } from '../../src/slicing/caller-turns.js';

test("a caller's requests begin one in a turn and in order, and another caller's passes them", async () => {
  const turns = new CallerTurns();
  const begun: string[] = [];
  const ask = (name: string) => turns.begin(name[0], () => begun.push(name));
  for (const name of ['a1', 'a2', 'a3', 'b1']) ask(name);
  expect(begun).toEqual(['a1', 'b1']);
  await setImmediate();
  ask('b2');
  expect(begun.slice(2)).toEqual(['a2', 'b2']);
  await setImmediate();
  expect(begun.slice(4)).toEqual(['a3']);
  await setImmediate();
  ask('a4');
  expect(begun.slice(5)).toEqual(['a4']);
});

test("a caller's many short queries do not all go on before another caller's", async () => {
  const resumed: string[] = [];
  const contexts = [...Array(40).fill('many'), 'light'].map((name) => {
    const { signal } = new AbortController();
    workFor({ anonymous: true, name }, signal);
    return [name, new QueryContext(signal)] as const;
  });
  await setTimeout(5);
  await Promise.all(contexts.map(([name, context]) => context.pause().then(() => resumed.push(name))));
  expect(resumed.indexOf('light')).toBeLessThan(10);
});
