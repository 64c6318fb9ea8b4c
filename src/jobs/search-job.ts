import { checkFilter, type FilterInput } from '../catalog/check-filter.js';
import { chosenColumns } from '../catalog/columns.js';
import { Coverer } from '../catalog/cover.js';
import type { Region } from '../region/region.js';
import { PointSearch, type PointQuery } from '../federation/point-search.js';
import type { Session } from '../federation/session.js';
import type { JobKind } from './kind.js';
import { zoneRanges, type ZoneRange } from '../federation/zone-ranges.js';

interface SearchJobInput {
  readonly catalog: string;
  readonly region?: Region;
  readonly where?: FilterInput | null;
  readonly columns?: readonly string[];
}

async function checkSearch(input: SearchJobInput, session: Session): Promise<PointQuery & { columns: number[] }> {
  const catalog = await session.catalog(input.catalog);
  const filter = checkFilter(input.where, catalog, session.gateway.limits.maxDepth);
  return { catalog, filter, region: input.region, columns: chosenColumns(catalog, input.columns) };
}

export const searchJob: JobKind<SearchJobInput, ZoneRange> = {
  name: 'search',

  async split({ input }, session) {
    const { cache, limits } = session.gateway;
    const { catalog, region } = await checkSearch(input, session);
    const { ranges } = await new Coverer(region, cache, session.newContext()).byZones();
    return zoneRanges(ranges, (span) => catalog.estimate([span]), limits.jobPartRows);
  },

  async produce({ input }, zones, session) {
    const { columns, ...query } = await checkSearch(input, session);
    const { shape } = query.catalog;
    const [id, ra, dec] = [shape.key.id, shape.key.ra, shape.key.dec].map((column) => shape.columns[column].name);
    return {
      ...new PointSearch(session, { ...query, zones }).table(columns),
      // The unit of an error may have been told from other columns, so errors and motions go only with all of them.
      roles: { ...(!input.columns && shape.roles), id: columns.includes(shape.key.id) ? id : undefined, ra, dec },
    };
  },
};
