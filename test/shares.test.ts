import { expect, test } from 'vitest';
import { OPERATOR, type Caller } from '../src/caller.js';
import { Shares } from '../src/shares.js';
import { seededRandom } from './support/random.js';

const remote = (name: string) => ({ anonymous: true, name, limited: true });
const local = (name: string) => ({ anonymous: true, name, limited: false });

function grab(shares: Shares, caller: Caller): number {
  while (!shares.shortage(caller)) shares.take(caller);
  return shares.heldBy(caller);
}

test.each([
  [8, [...[...'abcde'].map(remote), OPERATOR], [4, 2, 1, 1, 0, 2]],
  [8, [local('a'), local('b'), remote('c'), OPERATOR], [8, 2, 1, 2]],
  [8, [OPERATOR, remote('a')], [8, 2]],
  [2, [local('a'), local('b'), local('c'), OPERATOR], [2, 1, 0, 1]],
  [1, [remote('a'), local('b'), OPERATOR], [1, 0, 1]],
  [0, [remote('a'), local('b'), OPERATOR], [0, 0, 0]],
])('of %i places, greedy callers in turn get theirs (%#)', (most, callers, expected) => {
  const shares = new Shares(most);
  expect(callers.map((caller) => grab(shares, caller))).toEqual(expected);
});

test('whatever came before, one caller shuts nobody out, the token has room, and the total is bounded', () => {
  const random = seededRandom(14);
  const callers = [local('a'), local('b'), remote('c'), remote('d'), remote('e'), OPERATOR];
  for (let most = 2; most <= 12; most++) {
    const shares = new Shares(most);
    for (let step = 0; step < 2000; step++) {
      const caller = callers[Math.floor(random() * callers.length)];
      if (random() < 0.3) grab(shares, caller);
      else while (shares.heldBy(caller) > 0 && random() < 0.9) shares.release(caller);
      const holders = callers.filter((own) => shares.heldBy(own) > 0);
      if (holders.length === 1) expect(shares.shortage(remote('new'))).toBeUndefined();
      if (!holders.includes(OPERATOR)) expect(shares.shortage(OPERATOR)).toBeUndefined();
      expect(shares.taken).toBeLessThanOrEqual(most + Math.floor(most / 2) + Math.ceil(most / 4));
    }
  }
});

test('those who wait take turns, and one who gives up takes none', async () => {
  const shares = new Shares(1);
  const order: string[] = [];
  const leaving = new AbortController();
  const use = async (name: string, signal?: AbortSignal) => {
    await shares.wait(remote(name), signal);
    order.push(name);
    shares.release(remote(name));
  };
  const uses = [...'aaabbc'].map((name) => use(name));
  const left = use('d', leaving.signal);
  leaving.abort(new Error('Gone.'));
  await expect(left).rejects.toThrow('Gone.');
  await Promise.all(uses);
  expect([order.join(''), shares.taken, shares.waiting]).toEqual(['abcaba', 0, 0]);
});
