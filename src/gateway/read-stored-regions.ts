import { findRegions } from '../federation/regions/collection.js';
import type { Session } from '../federation/session.js';
import type { RegionSizeLimit } from '../region/region-size-limit.js';
import type { Region } from '../region/region.js';
import type { RegionInput, StoredRegionInput } from './inputs.js';

/** Reads the stored regions that an input names, each collection's from one state of it. */
export async function readStored(
  whole: RegionInput,
  sizeLimit: RegionSizeLimit,
  session: Session,
): Promise<Map<StoredRegionInput, Region>> {
  const wanted = new Map<string, StoredRegionInput[]>();
  const gather = (input: RegionInput, depth: number): void => {
    sizeLimit.checkNesting(depth);
    const { stored } = input;
    if (stored && !wanted.get(stored.collection)?.push(stored)) wanted.set(stored.collection, [stored]);
    const inner = input.complement ?? input.inFrame?.region ?? input.buffer?.region;
    for (const part of input.union ?? input.intersection ?? (inner ? [inner] : [])) gather(part, depth + 1);
  };
  gather(whole, 0);

  const found = new Map<StoredRegionInput, Region>();
  for (const [collection, inputs] of wanted) {
    const names = inputs.map(({ name }) => name);
    const regions = await findRegions(session, collection, names);
    for (const [k, input] of inputs.entries()) {
      found.set(input, sizeLimit.spend(regions[k]));
      // Saving a region within another, time after time, must not deepen it without end.
      if (input !== whole.stored) sizeLimit.checkNesting(depthOf(regions[k]));
    }
  }
  return found;
}

function depthOf(region: Region): number {
  if (region.kind === 'complement') return 1 + depthOf(region.of);
  return 'parts' in region ? 1 + region.parts.reduce((most, part) => Math.max(most, depthOf(part)), 0) : 0;
}
