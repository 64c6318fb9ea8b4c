import { compareIds } from '../../table/ids.js';
import type { IntList } from '../int-list.js';
import type { Keeper, KeeperInput, RowOrder } from './keeper.js';

/** Keeps every tuple. Candidates are tried in the order of their ids, so the tuples need no sorting. */
export class KeepAll implements Keeper {
  readonly most = Infinity;
  readonly rowOrders: readonly (RowOrder | undefined)[];
  private readonly rows: Int32Array;
  private readonly out: IntList;

  constructor({ members, tuple, out }: KeeperInput) {
    this.rowOrders = members.map(({ points: { ids } }) => ids && ((a, b) => compareIds(ids[a], ids[b])));
    this.rows = tuple.rows;
    this.out = out;
  }

  begin(): void {}

  couldKeep(): boolean {
    return true;
  }

  offer(): void {
    this.out.pushAll(this.rows);
  }

  end(): void {}
}
