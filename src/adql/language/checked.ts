// A query whose names are resolved and whose types agree. Constants are folded, and points and circles are taken
// apart into their numbers wherever they are used, so that the planner has few forms to look for.
import type { Column, ScalarType, Value } from '../../table/table.js';
import type { FunctionName } from './functions.js';
import type { Place } from './place.js';
import type { Arithmetic, ComparisonOperator, JoinType, SetOperator, SubqueryForm } from './syntax.js';

/** Each is a list of degrees, as DALI has it: a position; a position and a radius; the positions of the corners. */
type Geometry = 'point' | 'circle' | 'polygon';

export interface VoColumn extends Column {
  /** A `Geometry`, or what an upload declared, such as `timestamp`. */
  readonly xtype?: string;
  /** The narrower VOTable type that a standard or an upload gave it. STILTS expects its `int` row numbers back as such. */
  readonly datatype?: string;
}

/** What a query may name. */
export interface AdqlTable {
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly VoColumn[];
}

/** A condition is a `boolean`. A `list` is an array column, which can only be selected or tested for NULL. */
export type Type = ScalarType | Geometry | 'list' | 'null';

/**
 * `DIV` divides whole numbers, and drops the remainder. `CASE` has pairs of a condition and a result, and then the
 * result of ELSE. `CASE OF` has its subject first, and values in place of the conditions.
 */
export type Operator =
  | ComparisonOperator
  | Arithmetic
  | 'DIV'
  | 'AND'
  | 'OR'
  | 'NOT'
  | 'IS NULL'
  | 'IN'
  | 'BETWEEN'
  | 'GLOB'
  | 'COALESCE'
  | 'CASE'
  | 'CASE OF';
export type Aggregate = 'COUNT' | 'SUM' | 'AVG' | 'MIN' | 'MAX' | 'STDDEV' | 'IVO_HISTOGRAM';

interface Node {
  readonly type: Type;
  readonly args: readonly Expr[];
  /** Its values are integer ids, or their leading parts: see ids.ts. */
  readonly isId?: boolean;
  /** What IN_UNIT converted it to. */
  readonly unit?: string;
}

export type Expr = Node &
  /** `folded` is the expression that it was worked out from. */
  (
    | { readonly kind: 'literal'; readonly value: Value; readonly folded?: Expr }
    | { readonly kind: 'column'; readonly source: QuerySource; readonly index: number; readonly at: Place }
    | { readonly kind: 'operator'; readonly name: Operator }
    | { readonly kind: 'function'; readonly name: FunctionName }
    | { readonly kind: 'aggregate'; readonly name: Aggregate; readonly distinct: boolean }
    | { readonly kind: 'subquery'; readonly form: SubqueryForm; readonly select: CheckedSelect }
  );

export type ColumnExpr = Extract<Expr, { kind: 'column' }>;

/** One mention of a table in FROM. Its rows never depend on the query around it. */
export interface QuerySource {
  readonly kind: 'source';
  /** Unique in the whole query. */
  readonly id: number;
  readonly columns: readonly VoColumn[];
  readonly origin:
    | { readonly kind: 'table'; readonly table: AdqlTable }
    | { readonly kind: 'select'; readonly select: CheckedSelect }
    | { readonly kind: 'set'; readonly operator: SetOperator; readonly sides: readonly CheckedSelect[] };
}

export type Relation =
  | QuerySource
  | {
      readonly kind: 'join';
      readonly type: JoinType;
      readonly left: Relation;
      readonly right: Relation;
      readonly on?: Expr;
    };

export interface CheckedSelect {
  readonly columns: readonly VoColumn[];
  /** One for each column. */
  readonly values: readonly Expr[];
  readonly distinct: boolean;
  readonly from: Relation;
  readonly where?: Expr;
  /** Present if rows are gathered into groups. With no keys, all of them make one group. */
  readonly groupBy?: readonly Expr[];
  readonly having?: Expr;
  readonly orderBy: readonly { readonly value: Expr; readonly descending: boolean }[];
  /** Applies before `top`. */
  readonly offset: number;
  readonly top?: number;
}

export function typeOfColumn({ type, array, xtype = '' }: VoColumn): Type {
  return isGeometry(xtype) ? xtype : array ? 'list' : type;
}

export function isNumeric(type: Type): boolean {
  return type === 'long' || type === 'float' || type === 'double';
}

export function isGeometry(type: string): type is Geometry {
  return type === 'point' || type === 'circle' || type === 'polygon';
}
