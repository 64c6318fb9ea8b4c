import { compareText } from '../table/ids.js';
import { ABSENT, type MemberRows } from './member.js';

/** Of two tuples or rows with the same score, the one with the lesser ids is the better. */
export class TieBreaker {
  /** The ids of each member as they are written, of the rows that have been in a tie. */
  private readonly texts: string[][] = [];

  constructor(private readonly members: readonly MemberRows[]) {}

  compareTuples(a: Int32Array, b: Int32Array): number {
    for (let member = 0; member < a.length; member++) {
      if (a[member] === b[member]) continue;
      if (a[member] === ABSENT || b[member] === ABSENT) return a[member] === ABSENT ? 1 : -1;
      return this.compareRows(member, a[member], b[member]);
    }
    return 0;
  }

  /** Compares the ids of two rows of a member byte for byte as written, however they are stored. */
  compareRows(member: number, a: number, b: number): number {
    const { ids } = this.members[member].points;
    if (!ids) return 0;
    const texts = (this.texts[member] ??= Array.isArray(ids) ? ids : new Array<string>(ids.length));
    return compareText((texts[a] ??= String(ids[a])), (texts[b] ??= String(ids[b])));
  }
}
