import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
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
