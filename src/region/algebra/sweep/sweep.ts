// A meridian moves east, keeping the pieces that it meets in order from south to north. Counting along it from the
// south pole tells which gaps between them are inside. Rounding can misorder only pieces that all but touch, and any
// order gives a closed boundary, so no coincidence or tangency can cost more than a sliver.

import type { StepLimit } from '../step-limit.js';
import { THIN_RAD } from '../half-spaces.js';
import { MinHeap } from './min-heap.js';
import { latitudeOn, partOf, spacing, type Piece } from './piece.js';
import { SkipList, type Link } from './skip-list.js';

/** A point's depth is `southDepth` plus the rises of the pieces south of it. It is inside from `leastDepth` up. */
export interface FillRule {
  readonly southDepth: number;
  readonly leastDepth: number;
  /** Each piece turns a depth of 0 to 1 and back, whatever its rise. */
  readonly evenOdd: boolean;
}

/** What lies between two meridians and two pieces. It reaches the pole on a side that has no piece. */
export interface Trapezoid {
  readonly start: number;
  readonly end: number;
  readonly south: Piece | undefined;
  readonly north: Piece | undefined;
}

/** The parts of the pieces that have the inside on one side alone. It adds the inside to `trapezoids`, if given. */
export function sweep(pieces: readonly Piece[], rule: FillRule, stepLimit: StepLimit, trapezoids?: Trapezoid[]): Piece[] {
  stepLimit.spend(STEPS_PER_PIECE * pieces.length);
  return new Sweep(rule, stepLimit, trapezoids).run(pieces);
}

const STEPS_PER_PIECE = 3;
const STEPS_PER_SWAP = 4;

/** A piece on the meridian (or the south pole, which has none), and the gap north of it. */
class Strand {
  link!: Link<Strand>;
  ended = false;
  /** Its depth and what follows from it may be out of date. */
  stale = false;
  depth = 0;
  inside = false;
  thin = false;
  /** Where its order with the next strand is to be checked again. */
  checkAt = Infinity;
  /** Its rise in the result, 0 for none, and since what longitude. */
  rise = 0;
  riseSince = -Math.PI;
  trapezoid: Omit<Trapezoid, 'end'> | undefined;

  constructor(readonly piece: Piece | undefined) {}
}

class Sweep {
  private readonly strands = new SkipList(new Strand(undefined));
  private readonly heap = new MinHeap<Strand>();
  private readonly unchecked: Strand[] = [];
  private readonly stale: Strand[] = [];
  private readonly boundary: Piece[] = [];
  private longitude = -Math.PI;

  constructor(
    private readonly rule: FillRule,
    private readonly stepLimit: StepLimit,
    private readonly trapezoids: Trapezoid[] | undefined,
  ) {}

  run(pieces: readonly Piece[]): Piece[] {
    const { heap, unchecked } = this;
    const pole = this.strands.first.item;
    pole.link = this.strands.first;
    unchecked.push(pole);
    const waiting = pieces.toSorted((a, b) => a.start - b.start);
    for (let next = 0; this.longitude < Math.PI;) {
      while (next < waiting.length && waiting[next].start === this.longitude) this.begin(waiting[next++]);
      while (unchecked.length > 0) this.order(unchecked.pop()!);
      while (this.stale.length > 0) this.recount(this.stale.pop()!);

      this.longitude = Math.min(next < waiting.length ? waiting[next].start : Math.PI, heap.nextDue);
      while (heap.nextDue === this.longitude) {
        const strand = heap.take();
        if (strand.ended) continue;
        if (strand.piece!.end === this.longitude) this.end(strand);
        else if (strand.checkAt === this.longitude) unchecked.push(strand);
      }
    }
    this.closeTrapezoid(pole);
    return this.boundary;
  }

  private begin(piece: Piece): void {
    const cos = Math.cos(this.longitude);
    const sin = Math.sin(this.longitude);
    const latitude = latitudeOn(piece.circle, piece.branch, cos, sin);
    const strand = new Strand(piece);
    strand.link = this.strands.insert(
      strand,
      (other) => latitudeOn(other.piece!.circle, other.piece!.branch, cos, sin) < latitude,
    );
    this.unchecked.push(strand, strand.link.previous!.item);
    this.heap.add(piece.end, strand);
  }

  private end(strand: Strand): void {
    strand.ended = true;
    this.setRise(strand, 0);
    this.closeTrapezoid(strand);
    this.unchecked.push(strand.link.previous!.item);
    this.strands.remove(strand.link);
  }

  /** Puts a strand and the next in order. */
  private order(strand: Strand): void {
    if (strand.ended) return;
    if (!strand.stale) this.stale.push(strand);
    strand.stale = true;
    strand.thin = false;
    const { link, piece } = strand;
    const next = link.next?.item;
    if (!piece || !next) return;
    this.stepLimit.spend(1);
    const { gap, until } = spacing(piece, next.piece!, this.longitude);
    if (gap < -THIN_RAD) {
      this.stepLimit.spend(STEPS_PER_SWAP);
      strand.link = next.link;
      next.link = link;
      strand.link.item = strand;
      link.item = next;
      this.unchecked.push(link.previous!.item, next, strand);
      return;
    }
    strand.thin = gap <= THIN_RAD;
    if (until < piece.end && until < next.piece!.end && until !== strand.checkAt) {
      strand.checkAt = until;
      this.heap.add(until, strand);
    }
  }

  /** Brings depths up to date, from the start of a run of stale strands for as far north as they change. */
  private recount(from: Strand): void {
    if (!from.stale) return;
    const { southDepth, leastDepth, evenOdd } = this.rule;
    let link: Link<Strand> | undefined = from.link;
    while (link.previous?.item.stale) link = link.previous;
    let steps = 0;
    for (; link; link = link.next, steps++) {
      const strand = link.item;
      const south = link.previous?.item;
      const depth = !south ? southDepth : evenOdd ? south.depth ^ 1 : south.depth + strand.piece!.rise;
      const inside = south && strand.thin ? south.inside : depth >= leastDepth;
      if (south) this.setRise(strand, Number(inside) - Number(south.inside));
      if (!strand.stale && depth === strand.depth && inside === strand.inside) break;
      strand.stale = false;
      strand.depth = depth;
      strand.inside = inside;
      if (this.trapezoids) this.renewTrapezoid(strand);
    }
    this.stepLimit.spend(steps >> 3);
  }

  private setRise(strand: Strand, rise: number): void {
    if (rise === strand.rise) return;
    if (strand.rise !== 0 && strand.riseSince < this.longitude) {
      this.boundary.push(partOf(strand.piece!, strand.riseSince, this.longitude, strand.rise));
    }
    strand.rise = rise;
    strand.riseSince = this.longitude;
  }

  private renewTrapezoid(strand: Strand): void {
    const north = strand.link.next?.item.piece;
    if (!strand.inside || strand.trapezoid?.north !== north) this.closeTrapezoid(strand);
    if (strand.inside) strand.trapezoid ??= { start: this.longitude, south: strand.piece, north };
  }

  private closeTrapezoid(strand: Strand): void {
    if (strand.trapezoid && strand.trapezoid.start < this.longitude) {
      const { start, south, north } = strand.trapezoid;
      this.trapezoids?.push({ start, end: this.longitude, south, north });
    }
    strand.trapezoid = undefined;
  }
}
