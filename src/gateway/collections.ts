// Named collections of regions, which the first database holds.
import * as store from '../catalog/regions/save-regions.js';
import { errorIn, limitExceeded, quoted } from '../errors.js';
import { withRegionDatabase } from '../federation/regions/collection.js';
import { RegionSearch } from '../federation/regions/region-search.js';
import { Session } from '../federation/session.js';
import type { NamedRegion } from '../formats/regions/file-region.js';
import type { RegionOptions } from '../import/regions/table-regions.js';
import { checkedPosition, type Position } from '../sphere/position.js';
import { listCollections, type Collection } from '../store/regions/collections.js';
import type { RegionInput } from './inputs.js';
import { readRegion, readWithin } from './read-region.js';

interface NamedRegionInput {
  readonly name: string;
  readonly region: RegionInput;
  readonly attributes?: unknown;
}

interface RegionSearchArguments {
  readonly collection: string;
  readonly containing?: Position | null;
  readonly overlapping?: RegionInput | null;
  readonly inside?: RegionInput | null;
  readonly covering?: RegionInput | null;
  readonly after?: string | null;
}

export function collections(session: Session): Promise<Collection[]> {
  return withRegionDatabase(session, (database) => listCollections(database, session.newContext()));
}

export async function openRegionSearch(session: Session, args: RegionSearchArguments): Promise<RegionSearch> {
  const { collection, containing } = args;
  const query = {
    collection,
    containing: containing ? checkedPosition(containing.ra, containing.dec, 'containing') : undefined,
    overlapping: await readWithin(args.overlapping, session),
    inside: await readWithin(args.inside, session),
    covering: await readWithin(args.covering, session),
  };
  return new RegionSearch(session, query, args.after);
}

/** Each replaces any region of its name. Gives how many were saved. */
export function saveRegions(
  session: Session,
  collection: string,
  regions: readonly NamedRegionInput[],
): Promise<number> {
  const { maxInlineRows } = session.gateway.limits;
  if (regions.length > maxInlineRows)
    throw limitExceeded(`regions: at most ${maxInlineRows} can be saved at once. Import them from a file.`);
  return withRegionDatabase(session, (database) =>
    store.saveRegions(database, collection, readNamed(regions, session), session.newContext()),
  );
}

async function* readNamed(inputs: readonly NamedRegionInput[], session: Session): AsyncGenerator<NamedRegion> {
  // They are not all held at once, so each may be as large as any one region.
  const withoutQuota = new Session(session.gateway, session.signal);
  for (const { name, region: input, attributes } of inputs) {
    const region = await readRegion(input, withoutQuota).catch((error: unknown) => {
      throw errorIn(`The region ${quoted(name)}`, error);
    });
    yield { name, region, attributes };
  }
}

/** All the regions of the files, or none. Gives how many there were. */
export async function importRegionFiles(
  { gateway }: Session,
  paths: readonly string[],
  options: RegionOptions & { readonly collection: string; readonly replace?: boolean },
): Promise<number> {
  const { readRegions } = await import('../import/regions/read-regions.js');
  return store.importRegions(gateway.databases[0], options, readRegions(paths, options));
}

/** Gives how many of them existed. */
export function dropRegions(session: Session, collection: string, names: readonly string[]): Promise<number> {
  return withRegionDatabase(session, (database) =>
    store.dropRegions(database, collection, names, session.newContext()),
  );
}

/** Gives how many regions it had. */
export function dropCollection(session: Session, collection: string): Promise<number> {
  return withRegionDatabase(session, (database) => store.dropCollection(database, collection, session.signal));
}
