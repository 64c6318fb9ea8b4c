import type { Rotation } from '../../../sphere/frames.js';
import type { Moc, Region } from '../../region.js';
import { NO_SKY, WHOLE_SKY } from '../../shapes.js';
import type { StepLimit } from '../step-limit.js';
import { leavesOf } from '../leaves.js';
import { ALL_CELLS, commonCells, otherCells, rangesOf, type Ranges } from './ranges.js';

/** A shape, clipped to some cells. `shape` is `WHOLE_SKY` where MOCs alone decide. */
export interface ClippedShape {
  readonly ranges: Ranges;
  readonly rotation: Rotation | undefined;
  /** It holds no MOC on the grid of `ranges`. */
  readonly shape: Region;
}

const BOUNDS_PER_STEP = 8;

/** Disjoint shapes that make up a region: for each MOC in turn, what is left inside it and what is left outside. */
export function* splitByMocs(region: Region, stepLimit: StepLimit): Generator<ClippedShape> {
  const rotation = leavesOf(region).find((leaf) => leaf.kind === 'moc')?.rotation;
  const onGrid = (leaf: Region): leaf is Moc => leaf.kind === 'moc' && String(leaf.rotation) === String(rotation);
  const waiting = [{ ranges: ALL_CELLS, shape: region }];
  for (let next; (next = waiting.pop());) {
    const leaves = leavesOf(next.shape);
    stepLimit.spend(leaves.length);
    const moc = leaves.find(onGrid);
    if (!moc) {
      yield { ...next, rotation };
      continue;
    }
    for (const inside of [false, true]) {
      const shape = replaced(next.shape, moc, inside ? WHOLE_SKY : NO_SKY);
      if (shape === NO_SKY) continue;
      const ranges = commonCells(next.ranges, inside ? rangesOf(moc) : otherCells(rangesOf(moc)));
      stepLimit.spend((next.ranges.length + moc.ranges.length) / BOUNDS_PER_STEP);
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
  const operands = region.parts
    .map((operand) => replaced(operand, moc, constant))
    .filter((operand) => operand !== neutral);
  if (operands.includes(decisive)) return decisive;
  if (operands.length <= 1) return operands[0] ?? neutral;
  const unchanged =
    operands.length === region.parts.length && operands.every((operand, i) => operand === region.parts[i]);
  return unchanged ? region : { kind: region.kind, parts: operands };
}
