import { unindexedRows } from '../src/federation/unindexed-rows.js';
import type { ColumnType, Resolvers } from './generated.js';

export const catalogResolvers: Resolvers = {
  Query: {
    catalogs: (_, __, { session }) => session.listCatalogs(),
    catalog: async (_, { name }, { session }) => (await session.findCatalog(name)) ?? null,
  },
  Catalog: {
    rowCount: ({ shape }) => shape.rowCount,
    unindexedRows: (catalog, _, { session }) => unindexedRows(catalog, session),
    columns: ({ shape }) => shape.columns.filter(({ derived }) => !derived),
    hasErrors: ({ shape }) => shape.tiers.some(({ sigma }) => sigma),
    hasProperMotions: ({ shape }) => shape.tiers.some(({ motion }) => motion),
  },
  Column: {
    type: ({ type }) => type.toUpperCase() as ColumnType,
    isArray: ({ array }) => array ?? false,
  },
};
