import type { Column } from '../../table/table.js';
import { votableOfColumns } from '../votable/write.js';

/** Where the VOParquet convention keeps units, UCDs and descriptions, as a VOTable with no rows. */
export const VOPARQUET_CONTENT = 'IVOA.VOTable-Parquet.content';

export function voparquetMetadata(columns: readonly Column[]): { key: string; value: string }[] {
  return [
    { key: 'IVOA.VOTable-Parquet.version', value: '1.0' },
    { key: VOPARQUET_CONTENT, value: votableOfColumns(columns) },
  ];
}
