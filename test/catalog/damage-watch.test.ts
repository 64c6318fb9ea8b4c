import { expect, onTestFinished, test, vi } from 'vitest';
import { workFor } from '../../src/caller.js';
import { DamageWatch } from '../../src/catalog/damage-watch.js';
import { QueryContext } from '../../src/query-context.js';
import { raw } from '../../src/store/sql.js';

test("a read does not wait for another caller's look at the ends of the tables", async () => {
  const [busy, light] = ['busy', 'light'].map((name) => {
    const { signal } = new AbortController();
    workFor({ anonymous: true, name }, signal);
    return new QueryContext(signal);
  });
  const ends = vi.fn((context?: QueryContext) => (context?.signal === busy.signal ? new Promise(() => {}) : 'ends'));
  const database = new DamageWatch({ ends, checkBriefly() {} } as any, true).guard({ query: async () => [[1]] } as any);
  await database.query(raw(''), light);
  const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 1000);
  onTestFinished(() => clock.mockRestore());
  void database.query(raw(''), busy);
  await vi.waitFor(() =>
    expect(ends).toHaveBeenLastCalledWith(expect.toSatisfy(({ signal }) => signal === busy.signal)),
  );
  expect(await database.query(raw(''), light)).toEqual([[1]]);
});
