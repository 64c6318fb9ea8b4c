import { type Expr, isGeometry, type Type, type VoColumn } from './checked.js';
import type { Expression } from './syntax.js';

/** `like` is the column whose values these are, if there is one. */
export function describeResult(name: string, type: Type, like?: VoColumn): VoColumn {
  const meaning = { name, unit: like?.unit, ucd: like?.ucd, description: like?.description };
  if (isGeometry(type)) return { ...meaning, type: 'double', array: true, xtype: type, unit: 'deg' };
  if (type === 'list') return { ...meaning, type: like?.type ?? 'double', array: true };
  if (type === 'null') return { ...meaning, type: 'text' };
  return like?.type === type ? { ...meaning, type, datatype: like.datatype, xtype: like.xtype } : { ...meaning, type };
}

/** The column for a value that is not simply a column of a table. */
export function describeComputed(written: Expression, value: Expr): VoColumn {
  const name = written.kind === 'call' ? written.name.toLowerCase() : 'expr';
  // The one array that a query can make is a histogram's counts.
  if (value.type === 'list') return { name, type: 'long', array: true };
  return { ...describeResult(name, value.type), unit: declaredUnit(value) };
}

/** The unit that a result shows. Arithmetic gives none, as a factor such as 3600 is often a change of unit. */
export function declaredUnit(value: Expr): string | undefined {
  if (value.unit) return value.unit;
  if (value.kind === 'literal' && value.folded) return declaredUnit(value.folded);
  if (value.kind === 'column') return value.source.columns[value.index].unit;
  if (value.kind === 'aggregate') return value.name === 'COUNT' ? undefined : declaredUnit(value.args[0]);
  const name = value.kind === 'function' ? value.name : undefined;
  if (name === 'area') return 'deg**2';
  return name === 'distance' || name === 'element' || isGeometry(value.type) ? 'deg' : undefined;
}

/** A result cannot have two columns of one name, so the second `ra` becomes `ra_2`. */
export function withUniqueNames(columns: readonly VoColumn[]): VoColumn[] {
  const taken = new Set(columns.map(({ name }) => name));
  const lastSuffix = new Map<string, number>();
  return columns.map((column) => {
    let suffix = lastSuffix.get(column.name);
    if (suffix === undefined) {
      lastSuffix.set(column.name, 1);
      return column;
    }
    while (taken.has(`${column.name}_${++suffix}`));
    lastSuffix.set(column.name, suffix);
    taken.add(`${column.name}_${suffix}`);
    return { ...column, name: `${column.name}_${suffix}` };
  });
}
