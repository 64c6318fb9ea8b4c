import type { Column } from '../table/table.js';
import type { Tier, TierLimits } from '../match/tiers.js';

export interface CatalogColumn extends Column {
  /** Not in the user's table: an id, RA or dec that Skygraph made, because no column held it as it is stored. */
  readonly derived?: true;
}

/** Which columns, by their exact names, say what about each row. A number is a value that all rows share. */
export interface Roles {
  /** A scalar `long` or `text` column. Without one, rows are numbered from 1. */
  readonly id?: string;
  readonly ra: string;
  readonly dec: string;
  /** One column, or one for each axis. */
  readonly sigma?: readonly string[] | number;
  readonly motion?: { readonly pmra: string; readonly pmdec: string; readonly epoch: string | number };
}

/** What is known of a catalog without reading its rows. */
export interface CatalogShape {
  readonly rowCount: number | null;
  readonly columns: readonly CatalogColumn[];
  /** The indices of the columns that hold each row's id, and its ICRS position in degrees. */
  readonly key: { readonly id: number; readonly ra: number; readonly dec: number };
  readonly roles: Roles;
  readonly tierLimits: TierLimits;
  readonly tiers: readonly Tier[];
}

export interface AttachedColumn {
  readonly name: string;
  /** As information_schema names it. */
  readonly sqlType: string;
  readonly charset?: string;
  readonly collation?: string;
  /** It holds bytes that need not be text, and is read as hexadecimal. */
  readonly hex?: true;
  /** It is no column of the table, but an id made of these. Since format 2. */
  readonly composedOf?: readonly AttachedColumn[];
}

/** A user's own table. Its columns, and then any composed id, are the catalog's, in the same order. */
export interface AttachedTable {
  /** Its database, if not the catalog's. */
  readonly schema?: string;
  readonly name: string;
  readonly columns: readonly AttachedColumn[];
  /** Sums over its ids when it was attached. While they stay the same, no row has been deleted. */
  readonly idSums?: string;
}

/** The columns that are stored a second time, in pages: see column-pages.ts. Since format 2. */
export interface Packing {
  readonly pageRows: number;
  readonly columns: readonly number[];
}

/** A stored catalog, as the JSON that its database keeps. */
export interface Descriptor extends CatalogShape {
  /** For each column, the number of the table that holds it. Table 0 has the keys. */
  readonly parts: readonly number[];
  readonly packed?: Packing;
  /** The Spider servers that hold its rows, if they are not in its database. */
  readonly shards?: readonly string[];
  /** With the column flags that it was attached with. */
  readonly attached?: AttachedTable & { readonly flags: Readonly<Record<string, string | undefined>> };
}
