import type { Value } from '../table/table.js';
import type { Id } from '../table/ids.js';
import { textOf } from './database.js';
import type { Descriptor } from './descriptor.js';
import { MAX_RANGES } from './dialect.js';
import type { Filter } from '../table/filter.js';
import { compileFilter } from './filter.js';
import { rowsTable, storedName } from './layout.js';
import { identifier, join, raw, sql, type Param, type Sql } from './sql.js';
import { decodeValue } from './values.js';

/** Spider repeats a statement's whole condition for each of its ranges, so its cost grows with their square. */
const SPIDER_RANGES = 16;
/** MySQL 8 plans ranges in 8 MB, and past that reads the whole table. A key takes under 1 kB. */
const MAX_KEYS = 2048;

/** What a statement needs, beside a version's first table `r`, to filter rows and read their columns. */
export interface Projection {
  readonly columns: readonly Sql[];
  readonly joins: Sql;
  readonly where?: Sql;
}

/** Where the columns of a version are. */
export class RowSource {
  readonly table: string;

  constructor(
    private readonly version: string,
    readonly descriptor: Descriptor,
  ) {
    this.table = rowsTable(version);
  }

  project(columns: readonly number[], filter?: Filter): Projection {
    const used = new Set<number>();
    const expression = (column: number): Sql => {
      const part = this.descriptor.parts[column];
      if (part > 0) used.add(part);
      return raw(`r${part || ''}.${storedName(this.descriptor, column)}`);
    };
    const projection = { columns: columns.map(expression), where: filter && compileFilter(filter, expression) };
    const joins = [...used].map((part) => {
      const r = raw(`r${part}`);
      return sql`CROSS JOIN ${identifier(rowsTable(this.version, part))} ${r} ON ${r}.zone = r.zone AND ${r}.ra = r.ra AND ${r}.id = r.id`;
    });
    return { ...projection, joins: join(joins, ' ') };
  }

  /** The condition that the row of an id has not been deleted, where rows can be. */
  stillThere?(id: Sql): Sql;

  /** Whether a read with this filter gives every stored row of its ranges. */
  seesAll(filter?: Filter): boolean {
    return !filter && !this.stillThere;
  }

  /** How many ranges one statement may have. */
  get maxRanges(): number {
    return this.descriptor.shards ? SPIDER_RANGES : MAX_RANGES;
  }

  /** How many whole keys one statement may look up. */
  get maxKeys(): number {
    return this.descriptor.shards ? SPIDER_RANGES : MAX_KEYS;
  }

  get idType(): 'long' | 'text' {
    return this.descriptor.columns[this.descriptor.key.id].type as 'long' | 'text';
  }

  decodeId(cell: Param): Id {
    return this.idType === 'long' ? BigInt(cell as number | bigint | string) : textOf(cell);
  }

  decode(cell: Param, column: number): Value {
    return decodeValue(cell, this.descriptor.columns[column]);
  }
}
