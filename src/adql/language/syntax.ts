// A query as it was written. Nothing here is known to exist or to have the right type: see checked.ts.
import type { Scalar } from '../../table/table.js';
import type { Place } from './place.js';

export interface Name {
  readonly text: string;
  /** Written in double quotes, so that its case matters. */
  readonly delimited: boolean;
  readonly at: Place;
}

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=';
export type Arithmetic = '+' | '-' | '*' | '/';
export type SyntaxOperator =
  | ComparisonOperator
  | Arithmetic
  | 'NEGATE'
  | '||'
  | 'AND'
  | 'OR'
  | 'NOT'
  | 'IS NULL'
  | 'IS TRUE'
  | 'IS FALSE'
  | 'BETWEEN'
  | 'IN'
  | 'LIKE'
  | 'ILIKE';
export type SubqueryForm = 'value' | 'exists' | 'in';

export type Expression = { readonly at: Place } & (
  | { readonly kind: 'literal'; readonly value: Scalar }
  | { readonly kind: 'column'; readonly path: readonly Name[] }
  | { readonly kind: 'operator'; readonly operator: SyntaxOperator; readonly args: readonly Expression[] }
  | Call
  | Case
  | { readonly kind: 'cast'; readonly value: Expression; readonly type: string; readonly length?: number }
  | {
      readonly kind: 'subquery';
      readonly form: SubqueryForm;
      readonly args: readonly Expression[];
      readonly query: Query;
    }
);

export interface Call {
  readonly kind: 'call';
  /** In upper case. */
  readonly name: string;
  readonly distinct: boolean;
  /** COUNT(*) has none. */
  readonly args: readonly Expression[];
  readonly at: Place;
}

export interface Case {
  readonly kind: 'case';
  /** With it, each `when` is a value to compare it with. Without it, each is a condition. */
  readonly subject?: Expression;
  readonly branches: readonly { readonly when: Expression; readonly then: Expression }[];
  readonly otherwise: Expression;
  readonly at: Place;
}

export type SelectItem =
  | { readonly kind: 'all'; readonly table: readonly Name[]; readonly at: Place }
  | { readonly kind: 'value'; readonly value: Expression; readonly alias?: Name };

export type JoinType = 'INNER' | 'LEFT' | 'RIGHT' | 'FULL';

export type TableReference =
  | { readonly kind: 'table'; readonly path: readonly Name[]; readonly alias?: Name }
  | { readonly kind: 'derived'; readonly query: Query; readonly alias: Name }
  | Join;

/** With neither `on` nor `using`, every pair of rows is kept. */
export interface Join {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: TableReference;
  readonly right: TableReference;
  readonly on?: Expression;
  readonly using?: readonly Name[] | 'natural';
  readonly at: Place;
}

export interface Select {
  readonly kind: 'select';
  readonly distinct: boolean;
  readonly top?: number;
  readonly items: readonly SelectItem[];
  readonly from: TableReference;
  readonly where?: Expression;
  readonly groupBy: readonly Expression[];
  readonly having?: Expression;
}

export type SetOperator = 'UNION' | 'UNION ALL' | 'EXCEPT' | 'INTERSECT';

export interface SetOperation {
  readonly kind: 'set';
  readonly operator: SetOperator;
  readonly left: QueryBody;
  readonly right: QueryBody;
  readonly at: Place;
}

export type QueryBody = Select | SetOperation | Query;

export interface SortKey {
  readonly value: Expression;
  readonly descending: boolean;
}

export interface NamedQuery {
  readonly name: Name;
  readonly query: Query;
}

export interface Query {
  readonly kind: 'query';
  readonly with: readonly NamedQuery[];
  readonly body: QueryBody;
  readonly orderBy: readonly SortKey[];
  readonly offset: number;
  readonly at: Place;
}

export interface AdqlStatement {
  readonly query: Query;
  /** Every table that it names, so that those can be looked up before it is checked. */
  readonly tables: readonly (readonly Name[])[];
  /** Every call of POLYGON, so that long ones can be made before it is checked. */
  readonly polygons: readonly Call[];
}
