import { doublesOf } from '../table/convert-vector.js';
import type { Column } from '../table/table.js';
import { isReal, longestText, type ColumnVector } from '../table/vector.js';
import { Density } from '../indexing/density.js';
import { TierStats } from '../match/tiers.js';
import type { CatalogColumn, CatalogShape } from '../store/descriptor.js';
import type { CatalogSource, SourceBatch } from './source/catalog-source.js';

type KeyName = keyof CatalogShape['key'];

const DERIVED: Record<KeyName | 'composedId', Column & { fallback: string }> = {
  composedId: {
    name: 'id',
    fallback: 'composed_id',
    type: 'text',
    ucd: 'meta.id',
    description: "The columns of the table's key, with hyphens between",
  },
  id: { name: 'id', fallback: 'row_number', type: 'long', ucd: 'meta.id', description: 'Row number in the table' },
  ra: {
    name: 'ra',
    fallback: 'ra_icrs',
    type: 'double',
    unit: 'deg',
    ucd: 'pos.eq.ra',
    description: 'Right ascension, ICRS',
  },
  dec: {
    name: 'dec',
    fallback: 'dec_icrs',
    type: 'double',
    unit: 'deg',
    ucd: 'pos.eq.dec',
    description: 'Declination, ICRS',
  },
};

/** The column for a part of the key that none of `columns` holds, named unlike any of them. */
export function derivedColumn(part: keyof typeof DERIVED, columns: readonly Column[]): CatalogColumn {
  const taken = (name: string): boolean => columns.some((column) => column.name.toLowerCase() === name);
  const { fallback, ...column } = DERIVED[part];
  let name = taken(column.name) ? fallback : column.name;
  while (taken(name)) name += '_';
  return { ...column, name, derived: true };
}

export function sameValues(vector: ColumnVector, values: Float64Array): boolean {
  if (!isReal(vector)) return false;
  const own = doublesOf(vector);
  for (let row = 0; own !== values && row < values.length; row++) if (own[row] !== values[row]) return false;
  return true;
}

/** What one pass over a source learns of it. */
export class ColumnStats {
  rowCount = 0;
  readonly density = new Density();
  readonly tiers = new TierStats();
  /** The longest value of each text column. */
  readonly textBytes: number[];
  /** The columns that hold RA and dec just as they are stored, while any do. */
  private readonly verbatim: { ra?: number; dec?: number };

  constructor(private readonly source: Pick<CatalogSource, 'columns' | 'roles'>) {
    const { columns, roles } = source;
    const decimal = (name: string): number | undefined => {
      const index = columns.findIndex((column) => column.name === name);
      return roles.ra !== roles.dec && ['float', 'double'].includes(columns[index]?.type) ? index : undefined;
    };
    this.verbatim = { ra: decimal(roles.ra), dec: decimal(roles.dec) };
    this.textBytes = columns.map(() => 0);
  }

  add(batch: SourceBatch): void {
    this.rowCount += batch.length;
    this.density.add(batch.ra, batch.dec);
    this.tiers.add(batch, batch.length);
    for (const axis of ['ra', 'dec'] as const) {
      const column = this.verbatim[axis];
      if (column !== undefined && !sameValues(batch.vectors[column], batch[axis])) this.verbatim[axis] = undefined;
    }
    batch.vectors.forEach((vector, column) => {
      if (vector.kind === 'text') this.textBytes[column] = Math.max(this.textBytes[column], longestText(vector));
    });
  }

  /** The source's columns, then a derived one for each part of the key that none of them holds. */
  columnsAndKey(idColumn: number | undefined): Pick<CatalogShape, 'columns' | 'key'> {
    const columns: CatalogColumn[] = [...this.source.columns];
    const derive = (part: KeyName): number => columns.push(derivedColumn(part, columns)) - 1;
    return {
      columns,
      key: {
        id: idColumn ?? derive('id'),
        ra: this.verbatim.ra ?? derive('ra'),
        dec: this.verbatim.dec ?? derive('dec'),
      },
    };
  }
}
