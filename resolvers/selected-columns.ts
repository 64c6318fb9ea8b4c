import { getArgumentValues, type GraphQLObjectType, type GraphQLResolveInfo } from 'graphql';
import type { Catalog } from '../src/catalog/catalog.js';
import { columnIndex, ownColumns } from '../src/catalog/columns.js';
import { subfields } from './subfields.js';

const COLUMN_FIELDS = new Set(['float', 'long', 'string', 'values']);

/** The columns that a query selects on the points in its subfield `holder`, so that they can be read in advance. */
export function selectedColumns(catalog: Catalog, info: GraphQLResolveInfo, holder: string): number[] {
  const nodes = subfields(info.fieldNodes, info).filter(({ name }) => name.value === holder);
  const columns = subfields(nodes, info).flatMap((field) => {
    if (!COLUMN_FIELDS.has(field.name.value)) return [];
    const definition = (info.schema.getType('Point') as GraphQLObjectType).getFields()[field.name.value];
    const given = getArgumentValues(definition, field, info.variableValues) as {
      column?: string;
      columns?: string[] | null;
    };
    const names = given.column === undefined ? given.columns : [given.column];
    return names ? names.map((name) => columnIndex(catalog, name)) : ownColumns(catalog);
  });
  return [...new Set(columns)];
}
