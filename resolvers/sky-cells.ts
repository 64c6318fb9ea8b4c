import { compute } from '../src/catalog/compute/compute.js';
import { countCells, coverageOf } from '../src/federation/sky-cells.js';
import { QueryContext } from '../src/query-context.js';
import type { Resolvers } from './generated.js';
import { readWithin } from './region-input.js';

export const skyCellResolvers: Resolvers = {
  Catalog: {
    async cellCounts(catalog, { order, overlapping }, { session }) {
      const { cells, counts } = await countCells(session, {
        catalog,
        order,
        overlapping: await readWithin(overlapping, session),
        mostCells: session.gateway.limits.maxFirst,
      });
      return Array.from(cells, (cell, k) => ({ cell: BigInt(cell), count: counts[k] }));
    },
    coverage: async (catalog, { order }, { session }) =>
      compute(new QueryContext(session.signal), 'mocToAscii', await coverageOf(session, catalog, order), order),
  },
};
