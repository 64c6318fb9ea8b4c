import DataLoader from 'dataloader';
import type { Pacer } from './pacer.js';

/** A large page brings a batch in each turn, and has its next turn once that has been read. */
export function newLoader<Key, Value>(
  pacer: Pacer,
  load: (keys: readonly Key[]) => Promise<Value[]>,
): DataLoader<Key, Value> {
  const loadInTurn = (keys: readonly Key[]): Promise<Value[]> => {
    const values = load(keys);
    // Its keys hear of a failure through `values`.
    pacer.waitFor(values.catch(() => undefined));
    return values;
  };
  return new DataLoader(loadInTurn, { cache: false });
}
