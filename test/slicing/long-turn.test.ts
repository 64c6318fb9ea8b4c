import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { longTurn } from '../../src/slicing/long-turn.js';

test('long computations go on one in each turn of the event loop, in rotation', async () => {
  const events: string[] = [];
  const compute = async (name: string) => {
    for (let slice = 0; slice < 2; slice++) await longTurn().then(() => events.push(name));
  };
  const computing = Promise.all(['a', 'b', 'c'].map(compute));
  for (let turn = 0; turn < 6; turn++) await setImmediate().then(() => events.push('-'));
  await computing;
  expect(events.join('')).toBe('a-b-c-a-b-c-');
});
