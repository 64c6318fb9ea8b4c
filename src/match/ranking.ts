import { separation } from '../sphere/position.js';
import type { Criterion } from './criterion.js';
import { compareText } from '../table/ids.js';
import { ABSENT, type Placed } from './member.js';
import { Detections } from './statistics.js';

/** Which of two tuples is the better: the one with the lower score, and then the one with the lesser ids. */
export class Ranking {
  /** The highest score that meets the criterion. Under a radius, every candidate does. */
  readonly worst: number;
  private readonly kind: Criterion['kind'];
  private readonly detections = new Detections();
  /** The ids of each member as they are written, of the rows that have been in a tie. */
  private readonly texts: string[][] = [];

  constructor(
    private readonly members: readonly Placed[],
    { kind, limit }: Criterion,
  ) {
    this.kind = kind;
    this.worst = kind === 'radiusArcsec' ? Infinity : kind === 'maxChiSquare' ? limit : -limit;
  }

  score(tuple: Int32Array): number {
    let squares = 0;
    this.detections.count = 0;
    for (let member = 0; member < tuple.length; member++) {
      if (tuple[member] === ABSENT) continue;
      if (this.kind !== 'radiusArcsec') this.push(member, tuple[member]);
      else if (member > 0) squares += this.pairScore(tuple[0], member, tuple[member]);
    }
    return this.kind === 'radiusArcsec' ? squares : this.scoreOf(this.detections);
  }

  /** The score of an anchor with one row of one member. */
  pairScore(anchor: number, member: number, row: number): number {
    if (this.kind === 'radiusArcsec') {
      const from = this.members[0].at;
      const to = this.members[member].at;
      return separation(from.ra[anchor], from.dec[anchor], to.ra[row], to.dec[row]) ** 2;
    }
    this.detections.count = 0;
    this.push(0, anchor);
    this.push(member, row);
    return this.scoreOf(this.detections);
  }

  /** Under chi-square or Bayes. */
  scoreOf(detections: Detections): number {
    return this.kind === 'maxChiSquare' ? detections.chiSquare : -detections.log10Bayes;
  }

  breakTie(a: Int32Array, b: Int32Array): number {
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

  private push(member: number, row: number): void {
    const { at, points } = this.members[member];
    this.detections.push(at.ra[row], at.dec[row], points.sigma![row]);
  }
}
