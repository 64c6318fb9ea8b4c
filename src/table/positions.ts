import { halvesOf } from './halves.js';
import type { Ids } from './ids.js';

export interface Coordinates {
  readonly ra: Float64Array;
  readonly dec: Float64Array;
}

/** Motion is in milliarcseconds a year and epoch in Julian years. NaN is a missing value. */
export const ASTROMETRY = ['sigmaArcsec', 'pmra', 'pmdec', 'epoch'] as const;
export type AstrometryField = (typeof ASTROMETRY)[number];
export type Astrometry = { readonly [field in AstrometryField]?: Float64Array };

/** Rows as a match needs them. A catalog gives them in key order: by zone, RA and id. */
export interface Positions extends Coordinates, Astrometry {
  /** Left out when only a count is wanted. */
  readonly ids?: Ids;
  /** Each row's number in its catalog's key order, from 0. A catalog may give them, to find other columns by. */
  readonly ordinals?: Float64Array;
}

export type IdentifiedPositions = Positions & { readonly ids: Ids };

type Values = Float64Array | BigInt64Array | string[];

/** The values at `rows`, in that order. */
export function take<V extends Values>(values: V, rows: ArrayLike<number>): V {
  if (values instanceof Float64Array) return takeDoubles(values, rows) as V;
  if (values instanceof BigInt64Array) return new BigInt64Array(takePairs(halvesOf(values), rows).buffer) as V;
  const taken = new Array<string>(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken as V;
}

function takeDoubles(values: Float64Array, rows: ArrayLike<number>): Float64Array {
  const taken = new Float64Array(rows.length);
  for (let i = 0; i < taken.length; i++) taken[i] = values[rows[i]];
  return taken;
}

function takePairs(halves: Int32Array, rows: ArrayLike<number>): Int32Array {
  const taken = new Int32Array(2 * rows.length);
  for (let i = 0; i < rows.length; i++) {
    taken[2 * i] = halves[2 * rows[i]];
    taken[2 * i + 1] = halves[2 * rows[i] + 1];
  }
  return taken;
}

/** Joins one or more arrays of one kind. */
export function concat<V extends Values>(parts: readonly V[]): V {
  if (parts.length === 1) return parts[0];
  if (Array.isArray(parts[0])) return ([] as string[]).concat(...(parts as readonly string[][])) as V;
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const joined = parts[0] instanceof Float64Array ? new Float64Array(length) : new BigInt64Array(length);
  let offset = 0;
  for (const part of parts) {
    joined.set(part as never, offset);
    offset += part.length;
  }
  return joined as V;
}

const FIELDS = ['ra', 'dec', 'ids', 'ordinals', ...ASTROMETRY] as const;

function mapFields<P extends Positions>(model: P, make: (field: (typeof FIELDS)[number]) => Values): P {
  const made: Partial<Record<keyof Positions, Values>> = {};
  for (const field of FIELDS) if (model[field]) made[field] = make(field);
  return made as P;
}

export function takePositions<P extends Positions>(positions: P, rows: ArrayLike<number>): P {
  return mapFields(positions, (field) => take(positions[field]!, rows));
}

/** A view of some values, or a copy where they are not in a typed array. */
export function slice<V extends Values>(values: V, start: number, end: number): V {
  return (Array.isArray(values) ? values.slice(start, end) : values.subarray(start, end)) as V;
}

export function slicePositions<P extends Positions>(positions: P, start: number, end: number): P {
  return mapFields(positions, (field) => slice(positions[field]!, start, end));
}

export function concatPositions<P extends Positions>(parts: readonly P[]): P {
  const model = parts.find(({ ordinals }) => !ordinals) ?? parts[0];
  return mapFields(model, (field) => concat(parts.map((part) => part[field]!)));
}

/** The positions whose rows pass `test`: the same object when all of them do. */
export function filterPositions<P extends Positions>(positions: P, test: (row: number) => boolean): P {
  const rows = new Int32Array(positions.ra.length);
  let count = 0;
  for (let row = 0; row < rows.length; row++) if (test(row)) rows[count++] = row;
  return count === rows.length ? positions : takePositions(positions, rows.subarray(0, count));
}
