import type { HalfSpace, Moc, Polygon, Region } from '../region.js';

type Leaf = HalfSpace | Polygon | Moc;

export function leavesOf(region: Region, found: Leaf[] = []): Leaf[] {
  if (region.kind === 'complement') leavesOf(region.of, found);
  else if ('parts' in region) for (const operand of region.parts) leavesOf(operand, found);
  else found.push(region);
  return found;
}

export function hasMoc(region: Region): boolean {
  if (region.kind === 'complement') return hasMoc(region.of);
  return 'parts' in region ? region.parts.some(hasMoc) : region.kind === 'moc';
}

/** The same tree with other leaves. `negated` tells of a leaf under an odd number of complements. */
export function mapLeaves(region: Region, map: (leaf: Leaf, negated: boolean) => Region, negated = false): Region {
  if (region.kind === 'complement') return { kind: 'complement', of: mapLeaves(region.of, map, !negated) };
  if (!('parts' in region)) return map(region, negated);
  return { kind: region.kind, parts: region.parts.map((operand) => mapLeaves(operand, map, negated)) };
}
