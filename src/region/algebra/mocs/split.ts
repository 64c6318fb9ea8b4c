import type { Rotation } from '../../../sphere/frames.js';
import type { Moc, Region } from '../../region.js';
import { NO_SKY, WHOLE_SKY } from '../../shapes.js';
import type { StepLimit } from '../step-limit.js';
import { leavesOf } from '../leaves.js';
import { ALL_CELLS, commonCells, otherCells, rangesOf, type Ranges } from './ranges.js';

/** The part of `shape` that lies in some cells. `shape` is `WHOLE_SKY` where MOCs alone decide. */
export interface CellPart {
  readonly ranges: Ranges;
  readonly rotation: Rotation | undefined;
  /** It holds no MOC on the grid of `ranges`. */
  readonly shape: Region;
}

const BOUNDS_PER_STEP = 8;

/** Disjoint parts that make up a region: for each MOC in turn, what is left inside it and what is left outside. */
export function* splitByMocs(region: Region, stepLimit: StepLimit): Generator<CellPart> {
  const rotation = leavesOf(region).find((leaf) => leaf.kind === 'moc')?.rotation;
  const onGrid = (leaf: Region): leaf is Moc => leaf.kind === 'moc' && String(leaf.rotation) === String(rotation);
  const waiting = [{ ranges: ALL_CELLS, shape: region }];
  for (let part; (part = waiting.pop());) {
    const leaves = leavesOf(part.shape);
    stepLimit.spend(leaves.length);
    const moc = leaves.find(onGrid);
    if (!moc) {
      yield { ...part, rotation };
      continue;
    }
    for (const inside of [false, true]) {
      const shape = replaced(part.shape, moc, inside ? WHOLE_SKY : NO_SKY);
      if (shape === NO_SKY) continue;
      const ranges = commonCells(part.ranges, inside ? rangesOf(moc) : otherCells(rangesOf(moc)));
      stepLimit.spend((part.ranges.length + moc.ranges.length) / BOUNDS_PER_STEP);
      if (ranges.length > 0) waiting.push({ ranges, shape });
    }
  }
}

/** Folds away what the constant decides. Branches that it leaves alone stay the same objects, already traced. */
function replaced(region: Region, moc: Moc, constant: Region): Region {
  if (region.kind === 'complement') {
    const of = replaced(region.of, moc, constant);
    if (of === NO_SKY || of === WHOLE_SKY) return of === NO_SKY ? WHOLE_SKY : NO_SKY;
    return of === region.of ? region : { kind: 'complement', of };
  }
  if (!('parts' in region)) return region === moc ? constant : region;
  const [neutral, decisive] = region.kind === 'union' ? [NO_SKY, WHOLE_SKY] : [WHOLE_SKY, NO_SKY];
  const parts = region.parts.map((part) => replaced(part, moc, constant)).filter((part) => part !== neutral);
  if (parts.includes(decisive)) return decisive;
  if (parts.length <= 1) return parts[0] ?? neutral;
  const unchanged = parts.length === region.parts.length && parts.every((part, i) => part === region.parts[i]);
  return unchanged ? region : { kind: region.kind, parts };
}
