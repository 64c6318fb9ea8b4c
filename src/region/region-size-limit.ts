import { limitExceeded } from '../errors.js';
import { checkDeadline } from './deadline.js';
import { polygonSize } from './polygon.js';
import type { Region } from './region.js';

export interface RegionLimits {
  readonly maxCorners: number;
  readonly maxDepth: number;
}

/** All the shapes of a region together may be as large as this many of the largest polygons. */
const LARGEST_POLYGONS = 10;

export function mostRegionWork({ maxCorners }: RegionLimits): number {
  return LARGEST_POLYGONS * maxCorners;
}

/** Adds up the size of a region while it is read, so that one too large is refused before it is built. */
export class RegionSizeLimit {
  private spent = 0;

  /** `onSpend` is told each shape's size in corners, and may throw. */
  constructor(
    private readonly limits: RegionLimits = { maxCorners: 100_000, maxDepth: 32 },
    private readonly onSpend?: (corners: number) => void,
  ) {}

  checkCorners(count: number): void {
    const { maxCorners } = this.limits;
    if (count > maxCorners) {
      throw limitExceeded(`A polygon has more than the ${maxCorners} corners allowed. Simplify it, or cut it up.`);
    }
  }

  /** A shape that stands alone is at depth 0. */
  checkNesting(depth: number): void {
    const { maxDepth } = this.limits;
    if (depth > maxDepth) {
      throw limitExceeded(`The region is nested more than the ${maxDepth} deep allowed. Flatten its lists.`);
    }
  }

  /** Counts a shape that has just been built, and hands it on. */
  spend(shape: Region): Region {
    checkDeadline();
    this.spendCorners(sizeOf(shape));
    return shape;
  }

  spendCorners(size: number): void {
    const most = mostRegionWork(this.limits);
    this.spent += size;
    if (this.spent > most) {
      throw limitExceeded(`The region is larger than the ${most} corners and circles allowed. Ask for it in parts.`);
    }
    this.onSpend?.(size);
  }
}

function sizeOf(region: Region): number {
  switch (region.kind) {
    case 'halfSpace':
      return 1;
    case 'polygon':
      return polygonSize(region);
    case 'moc':
      // A range of cells costs about half of what a corner does, and takes two entries.
      return 1 + region.ranges.length / 4;
    case 'complement':
      return sizeOf(region.of);
    case 'union':
    case 'intersection':
      return region.parts.reduce((sum, operand) => sum + sizeOf(operand), 1);
  }
}
