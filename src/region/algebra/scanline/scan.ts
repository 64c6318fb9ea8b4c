// The scanline is a meridian that moves east, and keeps the pieces that it meets in order. Counting along it from the
// south pole tells which gaps between them are inside. Rounding can misorder only pieces that all but touch, and any
// order gives a closed boundary, so no coincidence or tangency can cost more than a sliver.

import type { StepLimit } from '../step-limit.js';
import { THIN_RAD } from '../half-spaces.js';
import { MinHeap } from './min-heap.js';
import { latitudeRadOn, cutPiece, spacing, type Piece } from './piece.js';
import { SkipList, type SkipLink } from './skip-list.js';

/** A point's depth is `southDepth` plus the rises of the pieces south of it. It is inside from `leastDepth` up. */
export interface FillRule {
  readonly southDepth: number;
  readonly leastDepth: number;
  /** Each piece turns a depth of 0 to 1 and back, whatever its rise. */
  readonly evenOdd: boolean;
}

/** What lies between two meridians and two pieces. It reaches the pole on a side that has no piece. */
export interface Trapezoid {
  readonly startRad: number;
  readonly endRad: number;
  readonly south: Piece | undefined;
  readonly north: Piece | undefined;
}

/** The stretches of the pieces that have the inside on one side alone. It adds the inside to `trapezoids`, if given. */
export function scan(
  pieces: readonly Piece[],
  rule: FillRule,
  stepLimit: StepLimit,
  trapezoids?: Trapezoid[],
): Piece[] {
  stepLimit.spend(STEPS_PER_PIECE * pieces.length);
  return new Scanline(rule, stepLimit, trapezoids).run(pieces);
}

const STEPS_PER_PIECE = 3;
const STEPS_PER_SWAP = 4;

/** A piece on the meridian (or the south pole, which has none), and the gap north of it. */
class Strand {
  link!: SkipLink<Strand>;
  ended = false;
  /** Its depth and what follows from it may be out of date. */
  stale = false;
  depth = 0;
  inside = false;
  thin = false;
  /** Where its order with the next strand is to be checked again. */
  checkAtRad = Infinity;
  /** Its rise in the result, 0 for none, and since what longitude. */
  rise = 0;
  riseSinceRad = -Math.PI;
  trapezoid: Omit<Trapezoid, 'endRad'> | undefined;

  constructor(readonly piece: Piece | undefined) {}
}

class Scanline {
  private readonly strands = new SkipList(new Strand(undefined));
  private readonly heap = new MinHeap<Strand>();
  private readonly unchecked: Strand[] = [];
  private readonly stale: Strand[] = [];
  private readonly boundary: Piece[] = [];
  private longitudeRad = -Math.PI;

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
    const waiting = pieces.toSorted((a, b) => a.startRad - b.startRad);
    for (let next = 0; this.longitudeRad < Math.PI;) {
      while (next < waiting.length && waiting[next].startRad === this.longitudeRad) this.begin(waiting[next++]);
      while (unchecked.length > 0) this.order(unchecked.pop()!);
      while (this.stale.length > 0) this.recount(this.stale.pop()!);

      this.longitudeRad = Math.min(next < waiting.length ? waiting[next].startRad : Math.PI, heap.leastKey);
      while (heap.leastKey === this.longitudeRad) {
        const strand = heap.take();
        if (strand.ended) continue;
        if (strand.piece!.endRad === this.longitudeRad) this.finish(strand);
        else if (strand.checkAtRad === this.longitudeRad) unchecked.push(strand);
      }
    }
    this.closeTrapezoid(pole);
    return this.boundary;
  }

  private begin(piece: Piece): void {
    const cos = Math.cos(this.longitudeRad);
    const sin = Math.sin(this.longitudeRad);
    const latitudeRad = latitudeRadOn(piece.circle, piece.branch, cos, sin);
    const strand = new Strand(piece);
    strand.link = this.strands.insert(
      strand,
      (other) => latitudeRadOn(other.piece!.circle, other.piece!.branch, cos, sin) < latitudeRad,
    );
    this.unchecked.push(strand, strand.link.previous!.item);
    this.heap.add(piece.endRad, strand);
  }

  private finish(strand: Strand): void {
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
    const { gapRad, untilRad } = spacing(piece, next.piece!, this.longitudeRad);
    if (gapRad < -THIN_RAD) {
      this.stepLimit.spend(STEPS_PER_SWAP);
      strand.link = next.link;
      next.link = link;
      strand.link.item = strand;
      link.item = next;
      this.unchecked.push(link.previous!.item, next, strand);
      return;
    }
    strand.thin = gapRad <= THIN_RAD;
    if (untilRad < piece.endRad && untilRad < next.piece!.endRad && untilRad !== strand.checkAtRad) {
      strand.checkAtRad = untilRad;
      this.heap.add(untilRad, strand);
    }
  }

  /** Brings depths up to date, from the start of a run of stale strands for as far north as they change. */
  private recount(from: Strand): void {
    if (!from.stale) return;
    const { southDepth, leastDepth, evenOdd } = this.rule;
    let link: SkipLink<Strand> | undefined = from.link;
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
    if (strand.rise !== 0 && strand.riseSinceRad < this.longitudeRad) {
      this.boundary.push(cutPiece(strand.piece!, strand.riseSinceRad, this.longitudeRad, strand.rise));
    }
    strand.rise = rise;
    strand.riseSinceRad = this.longitudeRad;
  }

  private renewTrapezoid(strand: Strand): void {
    const north = strand.link.next?.item.piece;
    if (!strand.inside || strand.trapezoid?.north !== north) this.closeTrapezoid(strand);
    if (strand.inside) strand.trapezoid ??= { startRad: this.longitudeRad, south: strand.piece, north };
  }

  private closeTrapezoid(strand: Strand): void {
    if (strand.trapezoid && strand.trapezoid.startRad < this.longitudeRad) {
      const { startRad, south, north } = strand.trapezoid;
      this.trapezoids?.push({ startRad, endRad: this.longitudeRad, south, north });
    }
    strand.trapezoid = undefined;
  }
}
