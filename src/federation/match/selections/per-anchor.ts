import type { KeeperKind } from '../../../match/keepers/keeper.js';
import type { MemberRows } from '../../../match/member.js';
import { runSteps } from '../../../match/pace.js';
import { TupleFinder } from '../../../match/tuples/tuple-finder.js';
import type { Strip } from '../strip-reader.js';
import type { MatchPass, MatchSelection, StripMatches } from './selection.js';

/** Tuples that are formed only to be counted are thrown away once they have this many row numbers. */
const COUNTED_SIZE = 4096;

/** A selection in which anchors do not compete: a keeper chooses among the tuples of each. */
export function perAnchor(keeperKind: KeeperKind): MatchSelection {
  return {
    pairWeight: 1,
    needsIds: false,
    matcher: (pass) => ({
      read: (spans) => pass.reader.read(spans),
      match: (_, strip) => new KeptTuples(strip, keeperKind, pass),
    }),
  };
}

class KeptTuples implements StripMatches {
  readonly members: readonly MemberRows[];
  private readonly finder: TupleFinder;

  constructor(
    { anchors, partners }: Strip,
    keeperKind: KeeperKind,
    private readonly pass: MatchPass,
  ) {
    this.members = [anchors, ...partners];
    this.finder = new TupleFinder(anchors, partners, pass.rules, keeperKind);
  }

  async *tuples(size: number): AsyncGenerator<Int32Array> {
    const { out } = this.finder;
    const steps = this.finder.find();
    for (let done = false; !done;) {
      done = steps.next().done!;
      await this.afterStep();
      if (!done && out.length < size) continue;
      yield out.view().slice();
      out.length = 0;
    }
  }

  async count(): Promise<number> {
    if (this.finder.canCount) return runSteps(this.finder.count(), () => this.afterStep());
    let count = 0;
    for await (const tuples of this.tuples(COUNTED_SIZE)) count += tuples.length / this.members.length;
    return count;
  }

  private afterStep(): Promise<void> {
    const { tally, context } = this.pass;
    const { pairs, combinations } = this.finder.takeCounts();
    tally.compare(pairs);
    tally.exert(combinations);
    return context.pause();
  }
}
