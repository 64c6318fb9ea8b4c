import type { Batch, Table } from '../../table/table.js';
import type { Roles } from '../../store/descriptor.js';

export type { Roles };

/** What a user says of a table's columns. What is left out is looked for. */
export interface ColumnFlags {
  readonly id?: string;
  readonly ra?: string;
  readonly dec?: string;
  /** A column, or a number of arcseconds. */
  readonly sigma?: string;
  readonly pmra?: string;
  readonly pmdec?: string;
  /** A column, or a Julian year. */
  readonly epoch?: string;
}

/** Rows that all have a position, with their astrometry in fixed units. NaN is a missing value. */
export interface SourceBatch extends Batch {
  /** ICRS degrees, in [0, 360). */
  readonly ra: Float64Array;
  readonly dec: Float64Array;
  /** One sigma on each axis. Present when `roles.sigma` is. */
  readonly sigmaArcsec?: Float64Array;
  /** Milliarcseconds a year, with cos(dec) included. These three are present when `roles.motion` is. */
  readonly pmra?: Float64Array;
  readonly pmdec?: Float64Array;
  /** Julian years. */
  readonly epoch?: Float64Array;
  /** Each row's number among all the rows of the input, from 1, counting those that were set aside. */
  readonly numbers: Float64Array;
  /** What `CatalogSource.describePlace` needs to name the row. */
  readonly places: Float64Array;
  /** The share of the input read so far, from 0 to 1. */
  readonly progress: number;
}

/** A user's table, understood as a catalog. */
export interface CatalogSource extends Table<SourceBatch> {
  readonly roles: Roles;
  /** The id column was not named by the user, so row numbers may replace it if it has gaps or repeats. */
  readonly idGuessed: boolean;
  /** Such as `stars.csv, line 12`. */
  describePlace(place: number): string;
  /** Removes temporary files. */
  close(): Promise<void>;
}
