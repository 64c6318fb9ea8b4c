import { badInput, errorIn, limitExceeded, quoted } from '../../errors.js';
import type { NamedRegion } from '../../formats/regions/file-region.js';
import { MAX_REGION_NAME_BYTES } from '../../store/regions/tables.js';
import type { RegionRecord } from '../../store/regions/write.js';
import type { QueryContext } from '../../query-context.js';
import { compute } from '../compute/compute.js';

const MAX_ATTRIBUTE_BYTES = 2 ** 20;
/** Half a surrogate pair has no UTF-8, and would be stored as another character. */
const BROKEN_CHARACTER = /\p{Cs}/u;

export function isName(name: string): boolean {
  return name !== '' && Buffer.byteLength(name) <= MAX_REGION_NAME_BYTES && !BROKEN_CHARACTER.test(name);
}

export function checkName(name: string, of: 'region' | 'collection'): void {
  if (isName(name)) return;
  throw badInput(`A ${of}'s name is 1 to ${MAX_REGION_NAME_BYTES} bytes of valid Unicode, unlike ${quoted(name)}.`);
}

/** Works out all that is stored of a region. */
export async function recordOf(
  { name, region, attributes }: NamedRegion,
  context: QueryContext,
): Promise<RegionRecord> {
  checkName(name, 'region');
  try {
    const json = attributes == null ? null : JSON.stringify(attributes);
    if (json && Buffer.byteLength(json) > MAX_ATTRIBUTE_BYTES) {
      throw limitExceeded(`Its attributes take more than the ${MAX_ATTRIBUTE_BYTES} bytes allowed.`);
    }
    return { name, attributes: json, ...(await compute(context, 'geometryOf', region)) };
  } catch (error) {
    throw errorIn(`The region ${quoted(name)}`, error);
  }
}
