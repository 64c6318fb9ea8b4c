import { badInput, limitExceeded } from '../errors.js';
import { MAX_HEALPIX_ORDER } from '../sphere/healpix.js';
import { capOfCell, childrenOf, faceCells, type Cell } from './algebra/mocs/cell.js';
import { checkDeadline } from './deadline.js';
import { cellCap, EVERYWHERE, IN, NOWHERE, type Locator } from './locator/locator.js';
import { mocOfRanges, shiftOf } from './moc.js';
import { compilePredicate, locatorOf } from './predicate.js';
import type { Moc, Region } from './region.js';

/** The most circles and edges to look at, counting `CELL_COST` for each cell: a second or two. */
const MOST_COST = 30_000_000;
const CELL_COST = 60;

/** A cell that the region may only come near is divided this many orders further before it is kept. */
const LOOK_DEEPER = 3;

/**
 * The ICRS cells of `order` that the region reaches. It may also hold one that the region only comes near, but it
 * never misses one.
 */
export function mocOf(region: Region, order: number): Moc {
  if (!Number.isInteger(order) || order < 0 || order > MAX_HEALPIX_ORDER) {
    throw badInput(`order must be from 0 to ${MAX_HEALPIX_ORDER}, not ${order}.`);
  }
  if (region.kind === 'moc' && !region.rotation) {
    const within = (1n << shiftOf(order)) - 1n;
    return mocOfRanges(region.ranges.map((bound, k) => (BigInt(bound) + (k % 2 ? within : 0n)) & ~within));
  }

  let cost = 0;
  /** Narrows to a cell, and tells whether its centre is in the region. */
  const look = (cell: Cell, parent: Locator): { locator: Locator; holdsCentre: boolean } => {
    checkDeadline();
    cost += parent.cost + CELL_COST;
    if (cost > MOST_COST)
      throw limitExceeded(`The region's MOC is too large at order ${order}. Ask for a lower order.`);
    const { centre, radiusRad } = capOfCell(cell);
    const locator = parent.narrow(cellCap(centre, radiusRad));
    return { locator, holdsCentre: cell.order >= order && locator.side(centre[0], centre[1], centre[2], 0) === IN };
  };
  const reaches = (cell: Cell, parent: Locator): boolean => {
    const { locator, holdsCentre } = look(cell, parent);
    if (locator === NOWHERE) return false;
    return (
      holdsCentre || cell.order === order + LOOK_DEEPER || childrenOf(cell).some((child) => reaches(child, locator))
    );
  };
  const bounds: bigint[] = [];
  const visit = (cell: Cell, parent: Locator): void => {
    const locator = cell.order < order ? look(cell, parent).locator : reaches(cell, parent) ? EVERYWHERE : NOWHERE;
    if (locator === EVERYWHERE) bounds.push(cell.start, cell.end);
    else if (locator !== NOWHERE) for (const child of childrenOf(cell)) visit(child, locator);
  };
  const whole = locatorOf(compilePredicate(region));
  for (const face of faceCells(undefined)) visit(face, whole);
  return mocOfRanges(bounds);
}
