import type DataLoader from 'dataloader';
import { columnIndex, isKeyColumn, keyValue } from '../src/catalog/columns.js';
import { badInput, quoted } from '../src/errors.js';
import { withColumns, type Point } from '../src/federation/point.js';
import type { Session } from '../src/federation/session.js';
import { toJson, type ScalarType, type Value } from '../src/table/table.js';
import type { ResolverContext } from './context.js';
import type { Resolvers } from './generated.js';
import { newLoader } from './loader.js';
import type { Pacer } from './pacer.js';
import { ValuesChoice } from './point-values.js';

/** Reads the columns that the points of a page lack, with one statement for each catalog. */
function columnLoader(session: Session, pacer: Pacer): DataLoader<{ point: Point; columns: readonly number[] }, Point> {
  return newLoader(pacer, (requests) => withColumns(requests, session.newContext()));
}

function valueOf(point: Point, column: number): Value {
  return isKeyColumn(point.catalog, column)
    ? keyValue(point.catalog, point, column)
    : point.values![point.columns!.indexOf(column)];
}

/** At once if the point came with the columns, which spares a large page a promise for each of its values. */
function reading<T>(
  point: Point,
  columns: readonly number[],
  context: ResolverContext,
  use: (point: Point) => T,
): T | Promise<T> {
  if (columns.every((column) => isKeyColumn(point.catalog, column) || point.columns?.includes(column)))
    return use(point);
  return context.once(columnLoader).load({ point, columns }).then(use);
}

function scalarColumn({ catalog }: Point, name: string, field: string, types: readonly ScalarType[]): number {
  const column = columnIndex(catalog, name);
  const { type, array } = catalog.shape.columns[column];
  if (types.includes(type) && !array) return column;
  throw badInput(
    `${field}: the column ${quoted(name)} holds ${array ? 'arrays' : `${type} values`}. Select it with string or values.`,
  );
}

export const pointResolvers: Resolvers = {
  Point: {
    position: (point) => point,

    float(point, { column: name }, context) {
      const column = scalarColumn(point, name, 'float', ['double', 'float', 'long']);
      return reading(point, [column], context, (read) => {
        const number = Number(valueOf(read, column) ?? NaN);
        return Number.isFinite(number) ? number : null;
      });
    },

    long(point, { column: name }, context) {
      const column = scalarColumn(point, name, 'long', ['long']);
      return reading(point, [column], context, (read) => valueOf(read, column) as bigint | null);
    },

    string(point, { column: name }, context) {
      const column = columnIndex(point.catalog, name);
      return reading(point, [column], context, (read) => {
        const value = valueOf(read, column);
        return Array.isArray(value) ? JSON.stringify(toJson(value)) : value === null ? null : String(value);
      });
    },

    values(point, { columns: names }, context) {
      const choice = ValuesChoice.of(point.catalog, names);
      context.spend(choice.columns.length);
      if (choice.isIn(point)) return context.json(choice, point);
      return context
        .once(columnLoader)
        .load({ point, columns: choice.columns })
        .then((read) => choice.objectOf(read));
    },
  },
};
