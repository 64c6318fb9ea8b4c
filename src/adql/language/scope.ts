import { quoted } from '../../errors.js';
import { columnOf } from './build.js';
import type { Expr, QuerySource, VoColumn } from './checked.js';
import { itemsCalled, quotedPath } from './names.js';
import { errorAt, type Place, unsupported } from './place.js';
import type { Name } from './syntax.js';
import { itemsSpelled, type TableSpelling } from './table-names.js';

/** A column that a name can reach. One that USING merged may belong to no single table. */
export interface ScopeField {
  readonly name: string;
  readonly column: VoColumn;
  readonly read: (at: Place) => Expr;
}

/** A table in FROM, under its alias if it has one. */
export interface Range {
  readonly name: string;
  /** What may stand before its columns. The first is the fullest. */
  readonly spellings: readonly TableSpelling[];
  /** What may too, unless it means another table of this query or of one around it. */
  readonly spareSpellings?: readonly TableSpelling[];
  readonly fields: readonly ScopeField[];
}

/** The names that an expression may use. */
export interface Scope {
  readonly ranges: readonly Range[];
  /** What `*` stands for. */
  readonly fields: readonly ScopeField[];
  readonly outer?: Scope;
  /** The names of `outer` are known only in order to be refused clearly. */
  readonly sealed?: true;
}

export function fieldsOf(source: QuerySource): ScopeField[] {
  return source.columns.map((column, index) => ({
    name: column.name,
    column,
    read: (at) => columnOf(source, index, at),
  }));
}

export function resolveColumn(scope: Scope, path: readonly Name[]): ScopeField {
  const name = path[path.length - 1];
  const table = path.slice(0, -1);
  let sealed = false;
  for (let level: Scope | undefined = scope; level; level = level.outer) {
    const fields = table.length > 0 ? findRange(level, table)?.fields : level.fields;
    const field = fields && findField(fields, name);
    if (field && sealed) {
      throw unsupported(path[0].at, `a column of the outer query (${quotedPath(path)}) in a nested FROM or UNION`);
    }
    if (field) return field;
    if (fields && table.length > 0) throw errorAt(name.at, `${quotedPath(table)} has no column ${quoted(name.text)}.`);
    sealed ||= level.sealed === true;
  }
  if (table.length > 0) resolveRange(scope, table);
  const hint = name.delimited ? ' Text goes in single quotes.' : '';
  throw errorAt(name.at, `there is no column ${quoted(name.text)}.${hint}`);
}

export function findField(fields: readonly ScopeField[], name: Name): ScopeField | undefined {
  const found = itemsCalled(fields, name);
  if (found.length < 2) return found[0];
  const remedy = found[0].name === found[1].name ? 'Put its table before it.' : 'Spell it in its own letter case.';
  throw errorAt(name.at, `more than one column is called ${quoted(name.text)}. ${remedy}`);
}

export function resolveRange(scope: Scope, path: readonly Name[]): Range {
  const range = findRange(scope, path);
  if (range) return range;
  const known = scope.ranges.map(({ name }) => quoted(name)).join(', ');
  throw errorAt(path[0].at, `there is no table ${quotedPath(path)} here, only ${known}.`);
}

function findRange(scope: Scope, path: readonly Name[]): Range | undefined {
  const spelled = ({ ranges }: Scope): Range[] => itemsSpelled(ranges, ({ spellings }) => spellings, path);
  const isTaken = (level?: Scope): boolean =>
    level !== undefined && (spelled(level).length > 0 || isTaken(level.outer));
  const found = isTaken(scope)
    ? spelled(scope)
    : itemsSpelled(scope.ranges, (range) => range.spareSpellings ?? [], path);
  if (found.length < 2) return found[0];
  throw errorAt(path[0].at, `more than one table is called ${quotedPath(path)}. Give each an alias.`);
}
