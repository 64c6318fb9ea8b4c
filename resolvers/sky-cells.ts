import { cellCounts, writeCoverage } from '../src/gateway/coverage.js';
import type { Resolvers } from './generated.js';

export const skyCellResolvers: Resolvers = {
  Catalog: {
    async cellCounts(catalog, args, { session }) {
      const { cells, counts } = await cellCounts(session, catalog, args);
      return Array.from(cells, (cell, k) => ({ cell: BigInt(cell), count: counts[k] }));
    },
    coverage: (catalog, { order }, { session }) => writeCoverage(session, catalog, order, 'mocToAscii'),
  },
};
