import { isDeepStrictEqual } from 'node:util';
import { quoted } from '../../errors.js';
import { allOf, compare, operator } from './build.js';
import { checkRowwise } from './check-expression.js';
import { checkDerived, type CheckContext, newSource } from './check-query.js';
import type { AdqlTable, Relation, QuerySource } from './checked.js';
import { chosenFrom } from './ids.js';
import { isCalled, itemsCalled, quotedPath } from './names.js';
import { errorAt } from './place.js';
import { type ScopeField, fieldsOf, findField, type Range, type Scope } from './scope.js';
import type { Join, Name, TableReference } from './syntax.js';
import { partedSpellings, tablesCalled, wholeSpellings } from './table-names.js';
import { alternatives, comparable } from './types.js';

export interface From {
  readonly relation: Relation;
  readonly scope: Scope;
}

export function checkFrom(reference: TableReference, outer: Scope | undefined, context: CheckContext): From {
  if (reference.kind === 'join') return checkJoin(reference, outer, context);
  if (reference.kind === 'derived') {
    return fromSource(checkDerived(reference.query, outer, context), reference.alias.text, outer);
  }
  const { path, alias } = reference;
  const [named] = path.length === 1 ? itemsCalled(context.named, path[0]) : [];
  if (named) return fromSource(checkDerived(named.query, undefined, named.context), alias?.text ?? named.name, outer);
  const table = findTable(path, context.tables);
  const source = newSource(table.columns, { kind: 'table', table }, context);
  return alias ? fromSource(source, alias.text, outer) : fromRange(source, namesOfTable(table, path), outer);
}

export function fromSource(source: QuerySource, name: string, outer?: Scope): From {
  return fromRange(source, { name, spellings: [[name]] }, outer);
}

function fromRange(source: QuerySource, names: Omit<Range, 'fields'>, outer?: Scope): From {
  const fields = fieldsOf(source);
  return { relation: source, scope: { ranges: [{ ...names, fields }], fields, outer } };
}

/** Where FROM has a catalog's name in one piece, its parts hide no other table. */
function namesOfTable(table: AdqlTable, path: readonly Name[]): Omit<Range, 'fields'> {
  const { name } = table;
  const whole = wholeSpellings(table);
  const parted = partedSpellings(table);
  if (isCalled(name, path[path.length - 1])) return { name, spellings: whole, spareSpellings: parted };
  return { name, spellings: [...whole, ...parted] };
}

function findTable(path: readonly Name[], tables: readonly AdqlTable[]): AdqlTable {
  const found = tablesCalled(tables, path);
  if (found.length === 1) return found[0];
  const { at } = path[0];
  if (found.length > 1) {
    const names = found.map(({ name }) => quoted(name)).join(', ');
    throw errorAt(at, `more than one table is called ${quotedPath(path)}. Write one of ${names}.`);
  }
  throw errorAt(
    at,
    `there is no table ${quotedPath(path)}. TAP_SCHEMA.tables lists them; an upload is TAP_UPLOAD.name.`,
  );
}

function checkJoin(join: Join, outer: Scope | undefined, context: CheckContext): From {
  const left = checkFrom(join.left, outer, context);
  const right = checkFrom(join.right, outer, context);
  const ranges = [...left.scope.ranges, ...right.scope.ranges];
  const twice = right.scope.ranges.find((a) =>
    left.scope.ranges.some((b) => isDeepStrictEqual(a.spellings[0], b.spellings[0])),
  );
  if (twice) throw errorAt(join.at, `${quoted(twice.name)} is in FROM twice. Give each an alias of its own.`);

  const shared = sharedFields(join, left.scope.fields, right.scope.fields);
  const others = [...left.scope.fields, ...right.scope.fields].filter((field) => !shared.flat().includes(field));
  const scope = { ranges, fields: [...shared.map((pair) => mergeFields(join, pair)), ...others], outer };
  const on = join.on
    ? checkRowwise(join.on, 'a condition', 'ON', scope, context)
    : allOf(shared.map(([a, b]) => compare('=', a.read(join.at), b.read(join.at))));
  return { relation: { kind: 'join', type: join.type, left: left.relation, right: right.relation, on }, scope };
}

/** The pairs of columns that USING or NATURAL makes equal. */
function sharedFields(
  { using = [], at }: Join,
  left: readonly ScopeField[],
  right: readonly ScopeField[],
): ScopeField[][] {
  const names =
    using === 'natural'
      ? left.map(({ name }) => ({ text: name, delimited: false, at })).filter((name) => findField(right, name))
      : using;
  return names.map((name) =>
    [left, right].map((fields) => {
      const field = findField(fields, name);
      if (!field) throw errorAt(name.at, `USING needs a column ${quoted(name.text)} on both sides.`);
      return field;
    }),
  );
}

function mergeFields({ type: joinType, at }: Join, pair: readonly ScopeField[]): ScopeField {
  const operands = pair.map((field) => ({ expr: field.read(at), at }));
  const values = comparable(operands, `the join on ${quoted(pair[0].name)}`);
  if (joinType !== 'FULL') {
    const kept = pair[joinType === 'RIGHT' ? 1 : 0];
    return { ...kept, read: (place) => chosenFrom(values, kept.read(place)) };
  }
  const { type, values: widened } = alternatives(operands, 'USING');
  const merged = chosenFrom(values, operator('COALESCE', widened, type));
  return { name: pair[0].name, column: { ...pair[0].column, datatype: undefined }, read: () => merged };
}
