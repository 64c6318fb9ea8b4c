import type { Catalog } from '../../catalog/catalog.js';
import type { Batch } from '../../table/table.js';
import type { AdqlTable, QuerySource, VoColumn } from '../language/checked.js';
import { CATALOG_SCHEMA } from '../language/table-names.js';

/** Its columns are those of the catalog's shape, in their order. */
interface CatalogTable extends AdqlTable {
  readonly kind: 'catalog';
  readonly catalog: Catalog;
}

/** An upload, or a part of TAP_SCHEMA. */
export interface MemoryTable extends AdqlTable {
  readonly kind: 'memory';
  readonly rowCount: number;
  readonly batches: readonly Batch[];
}

export type QueryTable = CatalogTable | MemoryTable;

export function tableOf({ origin }: QuerySource): QueryTable | undefined {
  return origin.kind === 'table' ? (origin.table as QueryTable) : undefined;
}

/** Clients pick a table's position and id by their UCDs, so exactly the catalog's own keys are marked as main. */
export function catalogTable(catalog: Catalog): CatalogTable {
  const { columns, key } = catalog.shape;
  const described = columns.map(({ name, type, array, unit, ucd, description }, index): VoColumn => {
    const column = { name, type, array, unit, description };
    if (index === key.id) return { ...column, ucd: 'meta.id;meta.main' };
    if (index === key.ra) return { ...column, ucd: 'pos.eq.ra;meta.main', unit: 'deg' };
    if (index === key.dec) return { ...column, ucd: 'pos.eq.dec;meta.main', unit: 'deg' };
    return { ...column, ucd: ucd && withoutMain(ucd) };
  });
  return { kind: 'catalog', schema: CATALOG_SCHEMA, name: catalog.name, columns: described, catalog };
}

function withoutMain(ucd: string): string {
  if (/^ID_MAIN$/i.test(ucd)) return 'meta.id';
  return ucd.replace(/^(meta\.id|pos\.eq\.ra|pos\.eq\.dec);meta\.main|^(POS_EQ_RA|POS_EQ_DEC)_MAIN$/i, '$1$2');
}
