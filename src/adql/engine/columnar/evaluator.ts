// Works out expressions for a batch of rows, with the answers of the scratch database. Where it could not give just
// those, it throws `UNSURE`, and the scratch database is asked after all.
import { SkygraphError } from '../../../errors.js';
import type { QueryContext } from '../../../query-context.js';
import { hasBit } from '../../../table/bitmap.js';
import { doublesOf } from '../../../table/convert-vector.js';
import type { Value } from '../../../table/table.js';
import { valuesOf } from '../../../table/value-at.js';
import { isPresent, type ColumnVector, type NumberVector } from '../../../table/vector.js';
import type { ColumnExpr, Expr } from '../../language/checked.js';
import { applyFunction, type FunctionName } from '../../language/functions.js';
import { isTextTest } from './can-evaluate.js';
import { operate } from './operators.js';

export const UNSURE = new Error('This needs the scratch database.');

/** The slowest functions take about a millisecond over this many rows. */
const PAUSE_ROWS = 2048;

/** The functions of every histogram and cut, which are not worth a call for each row. */
const SIMPLE: Partial<Record<FunctionName, (x: Float64Array) => Float64Array>> = {
  floor(x) {
    const out = new Float64Array(x.length);
    for (let i = 0; i < out.length; i++) out[i] = Math.floor(x[i]);
    return out;
  },
  flag: (x) => x,
  toDouble: (x) => x,
};

/** Every batch of a query uses the same array for each of its constants. */
const literals = new WeakMap<Expr, Float64Array>();

export class Evaluator {
  private readonly known = new Map<Expr | ColumnVector, Float64Array>();

  constructor(
    readonly length: number,
    readonly vectorOf: (column: ColumnExpr) => ColumnVector,
    private readonly context: QueryContext,
  ) {}

  /** For an expression that `canEvaluate` allows. The array must not be changed. */
  async numbers(expr: Expr): Promise<Float64Array> {
    const key = expr.kind === 'column' ? this.vectorOf(expr) : expr;
    let values = this.known.get(key);
    if (values) return values;
    values = await this.evaluate(expr);
    if (expr.type === 'long' && expr.kind !== 'literal') values = exactIntegers(values);
    this.known.set(key, values);
    await this.context.pause();
    return values;
  }

  /** 1 for each row in which it has a value, and NaN for the rest, or else its numbers. It may be a column of any type. */
  async presence(expr: Expr): Promise<Float64Array> {
    if (expr.kind !== 'column') return this.numbers(expr);
    const vector = this.vectorOf(expr);
    return this.eachRow((row) => (isPresent(vector, row) ? 1 : NaN));
  }

  /** The rows in which a condition holds. */
  async rowsWhere(condition: Expr): Promise<Int32Array> {
    const holds = await this.numbers(condition);
    const rows = new Int32Array(this.length);
    let count = 0;
    for (let row = 0; row < holds.length; row++) {
      rows[count] = row;
      count += +(holds[row] === 1);
    }
    return rows.subarray(0, count);
  }

  private async evaluate(expr: Expr): Promise<Float64Array> {
    if (expr.kind === 'literal') return repeated(expr, this.length);
    if (expr.kind === 'column') return this.column(this.vectorOf(expr));
    if (expr.kind !== 'operator' && expr.kind !== 'function') throw UNSURE;
    if (expr.name === 'IS NULL') return operate(expr.name, [await this.presence(expr.args[0])]);
    if (isTextTest(expr)) return this.textTest(expr.args, expr.name !== '<>');
    const args: Float64Array[] = [];
    for (const arg of expr.args) args.push(await this.numbers(arg));
    if (expr.kind === 'operator') return operate(expr.name, args);
    return SIMPLE[expr.name]?.(args[0]) ?? this.call(expr.name, expr.args, args);
  }

  private column(vector: ColumnVector): Float64Array {
    if (vector.kind !== 'boolean') return doublesOf(vector as NumberVector);
    return this.eachRow((row) => (isPresent(vector, row) ? +hasBit(vector.values, row) : NaN));
  }

  private textTest([subject, ...others]: readonly Expr[], ifFound: boolean): Float64Array {
    const texts = valuesOf(this.vectorOf(subject as ColumnExpr));
    const wanted = new Set(others.map((other) => (other.kind === 'literal' ? other.value : null)));
    const otherwise = wanted.has(null) ? NaN : +!ifFound;
    return this.eachRow((row) => (texts[row] === null ? NaN : wanted.has(texts[row]) ? +ifFound : otherwise));
  }

  private async call(
    name: FunctionName,
    args: readonly Expr[],
    numbers: readonly Float64Array[],
  ): Promise<Float64Array> {
    const isWhole = args.map(({ type }) => type === 'long' || type === 'boolean');
    const given: Value[] = args.map(() => null);
    const out = new Float64Array(this.length);
    for (let row = 0; row < out.length; row++) {
      if (row % PAUSE_ROWS === 0) await this.context.pause();
      for (let k = 0; k < given.length; k++) {
        const value = numbers[k][row];
        given[k] = value !== value ? null : isWhole[k] ? BigInt(value) : value;
      }
      try {
        out[row] = Number(applyFunction(name, given) ?? NaN);
      } catch (error) {
        // SQL might not have come to this row's call, as in a CASE.
        throw error instanceof SkygraphError ? UNSURE : error;
      }
    }
    return out;
  }

  private eachRow(valueOfRow: (row: number) => number): Float64Array {
    const values = new Float64Array(this.length);
    for (let row = 0; row < values.length; row++) values[row] = valueOfRow(row);
    return values;
  }
}

function repeated(literal: Extract<Expr, { kind: 'literal' }>, length: number): Float64Array {
  let values = literals.get(literal);
  if (!values || values.length < length) {
    values = new Float64Array(length).fill(Number(literal.value ?? NaN));
    literals.set(literal, values);
  }
  return values.subarray(0, length);
}

/** An integer has no negative zero, and a double holds it only up to 2^53. */
function exactIntegers(values: Float64Array): Float64Array {
  let hasNegativeZero = false;
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row]) > Number.MAX_SAFE_INTEGER) throw UNSURE;
    if (values[row] === 0 && 1 / values[row] < 0) hasNegativeZero = true;
  }
  return hasNegativeZero ? values.map((value) => value + 0) : values;
}
