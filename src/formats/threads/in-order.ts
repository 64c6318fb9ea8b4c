import { TASKS_AHEAD } from './pool.js';

/**
 * Starts a task for each item, a few ahead of the caller, and gives their results in order, each as soon as it is there.
 * If the items fail, the results of those before come first.
 */
export async function* inOrder<Item, Result>(
  items: AsyncIterable<Item> | Iterable<Item>,
  start: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  const running: Promise<Result>[] = [];
  let coming: Promise<void> | undefined;
  let ended = false;
  const begin = (result: Promise<Result>): void => {
    // Its failure is thrown when its turn comes, if that ever does.
    result.catch(() => undefined);
    running.push(result);
  };
  const pull = async (): Promise<void> => {
    try {
      const next = await iterator.next();
      if (next.done) ended = true;
      else begin(start(next.value));
    } catch (error) {
      ended = true;
      begin(Promise.reject(error as Error));
    }
  };
  try {
    while (!ended || running.length > 0) {
      if (!ended && running.length < TASKS_AHEAD) coming ??= pull().then(() => (coming = undefined));
      const isFirstReady = await Promise.race([
        ...running.slice(0, 1).map((first) => first.then(() => true)),
        ...(coming ? [coming.then(() => false)] : []),
      ]);
      if (isFirstReady) yield running.shift()!;
    }
  } finally {
    await iterator.return?.();
  }
}
