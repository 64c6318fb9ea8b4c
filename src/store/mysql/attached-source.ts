import type { Value } from '../../table/table.js';
import type { AttachedTable, Descriptor } from '../descriptor.js';
import type { Filter, FilterValue } from '../../table/filter.js';
import { compileFilter } from '../filter.js';
import { storedName } from '../layout.js';
import { RowSource, type Projection } from '../row-source.js';
import { identifier, raw, sql, type Param, type Sql } from '../sql.js';
import { shortestFloat } from '../../table/shortest-float.js';
import { columnExpression, hasId, wholeBytes } from './attached-column.js';
import { decodeAttached, tableName } from './attached-table.js';

/** A version that holds only keys, for rows of a user's table. Joining that table leaves out those deleted since. */
export class AttachedRowSource extends RowSource {
  constructor(
    version: string,
    descriptor: Descriptor,
    private readonly attached: AttachedTable,
  ) {
    super(version, descriptor);
  }

  override project(columns: readonly number[], filter?: Filter): Projection {
    const expression = (column: number): Sql =>
      this.isOwn(column)
        ? raw(`r.${storedName(this.descriptor, column)}`)
        : columnExpression(this.attached.columns[column], this.descriptor.columns[column].type);
    return {
      columns: columns.map((column) =>
        this.isHex(column) ? wholeBytes(this.attached.columns[column]) : expression(column),
      ),
      joins: sql`JOIN ${tableName(this.attached)} u ON ${this.sameId(raw('r.id'))}`,
      where: filter && compileFilter(filter, expression, (value, column) => this.operand(value, column)),
    };
  }

  override decode(cell: Param, column: number): Value {
    if (cell !== null && this.isHex(column))
      return Buffer.from(cell as Uint8Array)
        .toString('hex')
        .toUpperCase();
    return decodeAttached(cell, this.descriptor.columns[column]);
  }

  override stillThere(id: Sql): Sql {
    // A scalar subquery is one index look-up. EXISTS may be planned as a copy of every id in the table.
    return sql`((SELECT 1 FROM ${tableName(this.attached)} u WHERE ${this.sameId(id)} LIMIT 1) IS NOT NULL)`;
  }

  /** The rows of the user's table, less those that the version finds. One statement sees both in one state. */
  countUnindexed(): Sql {
    const found = sql`SELECT STRAIGHT_JOIN COUNT(*) FROM ${identifier(this.table)} r ${this.project([]).joins}`;
    return sql`SELECT (SELECT COUNT(*) FROM ${tableName(this.attached)}) - (${found})`;
  }

  private isOwn(column: number): boolean {
    return this.descriptor.parts[column] === 0;
  }

  private isHex(column: number): boolean {
    return !this.isOwn(column) && this.attached.columns[column].hex === true;
  }

  private sameId(id: Sql): Sql {
    return hasId(this.attached.columns[this.descriptor.key.id], this.idType, id);
  }

  /** A FLOAT column does not equal its own literal, so a number that stands for a float is compared as that float. */
  private operand(value: FilterValue, column: number): FilterValue {
    if (this.isOwn(column) || this.descriptor.columns[column].type !== 'float') return value;
    const float = Math.fround(value as number);
    return shortestFloat(float) === value ? float : value;
  }
}
