import type { Steps } from '../../query-context.js';
import type { Scorer } from '../criterion.js';
import type { IntList } from '../int-list.js';
import type { MemberRows } from '../member.js';
import type { Pace } from '../pace.js';
import type { PartialTuple } from '../tuples/partial-tuple.js';

/**
 * Chooses among the tuples of one anchor after another, as they are formed. It must keep an anchor's only tuple,
 * which may be written out without asking it.
 */
export interface Keeper {
  /** The most tuples that it keeps of one anchor. */
  readonly most: number;
  /** For each member, the order in which its candidates must be tried, if that matters. */
  readonly rowOrders: readonly (RowOrder | undefined)[];
  /** Begins an anchor. `hasChoice` is false if the anchor cannot have two tuples. */
  begin(hasChoice: boolean): void;
  /** For an anchor with many combinations: drops candidates that it would never keep, and may reorder the rest. */
  narrow?(candidates: readonly IntList[]): Steps<void>;
  /** False only if it would keep nothing that the partial tuple can become with these candidates. */
  couldKeep(candidates: readonly IntList[]): boolean;
  /** The partial tuple is now whole, and meets the criterion. */
  offer(): void;
  /** Ends the anchor. What it keeps is in `out` by now, in the order of `tupleOrder` if the members have their ids. */
  end(): void;
}

export type RowOrder = (a: number, b: number) => number;

/** What a keeper sees of the strip whose tuples are being formed. */
export interface KeeperInput {
  readonly members: readonly MemberRows[];
  /** The members' `tupleOrder`. */
  readonly order: readonly number[];
  readonly tuple: PartialTuple;
  readonly scorer: Scorer;
  readonly out: IntList;
  readonly pace: Pace;
}

export type KeeperKind = new (input: KeeperInput) => Keeper;
