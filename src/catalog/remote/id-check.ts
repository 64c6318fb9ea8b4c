// Some Cone Search services, such as IRSA's, give as their id the number of the row in the reply. A table's own serial
// numbers, such as VizieR's recno, can look the same in one reply, but they stay with their rows from cone to cone.
import type { Position } from '../../sphere/position.js';
import { unlessRefused } from './failure.js';
import { PADDING_DEG, type Cone } from './patches.js';
import type { AskCone, SeenRow, SeenRows } from './service.js';

/** In degrees. Each cone has 25 times the area of the last, so the first one with two rows is seldom large. */
const WIDENING_RADII = [0.02, 0.1, 0.5, 2.5, 12.5];

/** Tells ids from row numbers, by the replies that it sees. */
export class RemoteIdCheck {
  verdict?: 'ids' | 'row numbers';
  /** By the lowest id of a reply that looked numbered, which is 0 or 1, the row that had it. */
  private readonly firstRows = new Map<number, Position>();
  /** The last row of the longest reply that looked numbered. */
  private suspect?: SeenRow;
  private cleared?: SeenRow;

  constructor(private readonly maxRadiusDeg: number) {}

  see({ rows, whole }: SeenRows): void {
    if (this.verdict === 'row numbers' || rows.length === 0) return;
    const sorted = rows.toSorted((a, b) => Number(a.id) - Number(b.id));
    const [first] = sorted;
    const lowest = Number(first.id);
    if (lowest > 1 || !sorted.every(({ id }, k) => /^\d+$/.test(id) && Number(id) === lowest + k)) {
      // Numbers have gaps where rows were cut off or have no position.
      if (whole) this.verdict = 'ids';
      return;
    }
    const earlier = this.firstRows.get(lowest);
    if (!earlier) {
      this.firstRows.set(lowest, first);
      this.verdict = undefined;
    } else if (earlier.ra !== first.ra || earlier.dec !== first.dec) this.verdict = 'row numbers';
    const last = sorted.at(-1)!;
    if (!this.suspect || Number(last.id) > Number(this.suspect.id)) this.suspect = last;
  }

  /** Asks more of a service whose replies have all looked numbered, unless it did so to no avail before. */
  async settle(ask: AskCone): Promise<void> {
    const { suspect } = this;
    if (this.verdict || !suspect || suspect === this.cleared) return;
    await this.inquire(suspect, ask);
    this.cleared = this.suspect;
  }

  /** Looks for two rows round a place, and asks for the later one alone: a row number is then the first one. */
  async inquire({ ra, dec }: Position, ask: AskCone): Promise<void> {
    const look = async (cone: Cone): Promise<boolean> => {
      const seen = await unlessRefused(ask(cone));
      if (seen) this.see(seen);
      return seen !== undefined;
    };
    const hasLaterRow = (): boolean => this.suspect !== undefined && !this.firstRows.has(Number(this.suspect.id));
    for (const radius of new Set(WIDENING_RADII.map((radius) => Math.min(radius, this.maxRadiusDeg)))) {
      if (this.verdict || hasLaterRow() || !(await look({ ra, dec, radius }))) break;
    }
    if (!this.verdict && hasLaterRow()) await look({ ...this.suspect!, radius: PADDING_DEG });
  }
}
