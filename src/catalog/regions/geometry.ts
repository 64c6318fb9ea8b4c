import { SkygraphError } from '../../errors.js';
import { boundingCaps } from '../../region/algebra/bounds.js';
import { hasMoc } from '../../region/algebra/leaves.js';
import { normalForm } from '../../region/algebra/normal-form.js';
import type { HalfSpace, Region } from '../../region/region.js';
import { packTree } from '../../store/regions/tree.js';
import type { RegionRecord } from '../../store/regions/write.js';

/** Works out all that is stored of a region's shape. */
export function geometryOf(region: Region): Omit<RegionRecord, 'name' | 'attributes'> {
  const { digest, tree } = packTree(region);
  const exact = region.kind === 'halfSpace';
  const [circles, convexes] = exact ? [[region], [[region]]] : [boundingCaps(region), convexesOf(region)];
  return { digest, tree, circles, convexes, exact };
}

function convexesOf(region: Region): HalfSpace[][] | undefined {
  try {
    return hasMoc(region) ? undefined : normalForm(region);
  } catch (error) {
    if (error instanceof SkygraphError && error.code === 'LIMIT_EXCEEDED') return undefined;
    throw error;
  }
}
