import { expect, test } from 'vitest';
import { readAhead } from '../../src/formats/read-ahead.js';

async function* source(log: string[]) {
  try {
    for (const item of ['a', 'b']) {
      log.push(`make ${item}`);
      yield item;
    }
    throw new Error('broken');
  } finally {
    log.push('closed');
  }
}

test('the next item is begun before one is used, and a failure comes after the items before it', async () => {
  const log: string[] = [];
  const reading = async () => {
    for await (const item of readAhead(source(log))) log.push(`use ${item}`);
  };
  await expect(reading()).rejects.toThrow('broken');
  expect(log.filter((entry) => entry !== 'closed')).toEqual(['make a', 'make b', 'use a', 'use b']);
});

test('a caller who stops closes the source', async () => {
  const log: string[] = [];
  for await (const item of readAhead(source(log))) if (item === 'a') break;
  expect(log).toEqual(['make a', 'make b', 'closed']);
});
