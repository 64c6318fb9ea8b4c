// The program of a scratch process: SQLite, with ADQL's functions.
import { badInput } from '../../errors.js';
import type { Value } from '../../table/table.js';
import { type ScratchFunction, serveScratch } from '../../store/scratch/serve.js';
import type { Param } from '../../store/sql.js';
import { applyFunction, FUNCTION_NAMES, type FunctionName } from '../language/functions.js';
import { Histogram, StandardDeviation } from './aggregates.js';

/** Which arguments are shapes. */
const SHAPES: Partial<Record<FunctionName, readonly number[]>> = {
  area: [0],
  element: [0],
  inPolygon: [2],
  covers: [0, 1],
  overlaps: [0, 1],
};

serveScratch((): ScratchFunction[] => {
  // A shape is JSON text. A constant one is read once, and then known by its place in this list.
  const constants: number[][] = [];
  const places = new Map<Param, bigint>();
  const shapeOf = (arg: Param): Value => (typeof arg === 'bigint' ? constants[Number(arg)] : JSON.parse(String(arg)));

  function constantShape([text]: Param[]): Value {
    if (!places.has(text)) places.set(text, BigInt(constants.push(shapeOf(text) as number[]) - 1));
    return places.get(text)!;
  }

  const adql = FUNCTION_NAMES.map((name) => ({
    name: `adql_${name}`,
    deterministic: name !== 'rand',
    apply(params: Param[]): Value {
      const args = params as Value[];
      for (const index of SHAPES[name] ?? []) args[index] = shapeOf(params[index]);
      return applyFunction(name, args);
    },
  }));
  return [
    ...adql,
    { name: 'constant_shape', deterministic: true, apply: constantShape },
    { name: 'sole_value', deterministic: true, apply: soleValue },
    { name: 'within_64_bits', deterministic: true, apply: within64Bits },
    { name: 'STDDEV', start: () => new StandardDeviation() },
    { name: 'IVO_HISTOGRAM', start: () => new Histogram() },
  ];
});

/** SQLite itself would take the first row of many. */
function soleValue([rows, value]: Param[]): Value {
  if (Number(rows) > 1) throw badInput('A subquery that stands for one value gave more than one row.');
  return value as Value;
}

function within64Bits([value]: Param[]): Value {
  if (typeof value === 'number')
    throw badInput('An integer needs more than 64 bits. Use CAST(... AS DOUBLE PRECISION).');
  return value as Value;
}
