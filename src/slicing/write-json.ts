import { isLarge, runsOf } from './runs.js';

/** What `JSON.stringify` gives for plain data, in pieces that are each quick to make. No string is cut. */
export function* jsonPieces(value: unknown): Generator<string> {
  if (typeof value !== 'object' || !isLarge(value)) return yield JSON.stringify(value);
  const isList = Array.isArray(value);
  const items: unknown[] = isList ? value : Object.entries(value!).filter(([, item]) => item !== undefined);
  yield isList ? '[' : '{';
  for (const { start, end, large } of runsOf(items)) {
    if (start > 0) yield ',';
    if (!large) {
      const run = items.slice(start, end);
      yield JSON.stringify(isList ? run : Object.fromEntries(run as [string, unknown][])).slice(1, -1);
    } else if (isList) yield* jsonPieces(items[start]);
    else {
      const [key, item] = items[start] as [string, unknown];
      yield `${JSON.stringify(key)}:`;
      yield* jsonPieces(item);
    }
  }
  yield isList ? ']' : '}';
}
