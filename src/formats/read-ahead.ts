/** The same items, with the next one asked for while the caller works on each, so that the disk is read meanwhile. */
export async function* readAhead<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
  const iterator = items[Symbol.asyncIterator]();
  let coming = iterator.next();
  try {
    for (let next = await coming; !next.done; next = await coming) {
      coming = iterator.next();
      // Its failure is thrown when its turn comes, if that ever does.
      coming.catch(() => undefined);
      yield next.value;
    }
  } finally {
    await iterator.return?.();
  }
}
