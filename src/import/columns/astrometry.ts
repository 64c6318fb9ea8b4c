import type { Fault } from '../../formats/file-table.js';
import type { Batch } from '../../table/table.js';
import { cosDec } from '../../sphere/position.js';
import type { SourceBatch } from '../source/catalog-source.js';
import { ColumnNumbers } from '../source/column-numbers.js';
import type { ScaledColumn } from './error-columns.js';
import { julianYear, type MotionColumns } from './motion-columns.js';
import { readPosition } from '../source/read-position.js';
import type { ChosenRoles } from './roles.js';

/** One value for each row of a batch, in the units of `SourceBatch`. `ra` is NaN where a row has no position. */
export interface BatchAstrometry extends Pick<SourceBatch, 'ra' | 'dec' | 'sigmaArcsec' | 'pmra' | 'pmdec' | 'epoch'> {
  /** Values that cannot be read or are out of range, in no order. Each has become NaN. */
  readonly faults: readonly Fault[];
}

/** Converts a batch whose vectors are those of the columns that `chooseRoles` was given, in the same order. */
export function readAstrometry({ position, sigma, motion }: ChosenRoles, batch: Batch): BatchAstrometry {
  const numbers = new ColumnNumbers(batch);
  const { ra, dec } = readPosition(numbers, position);
  return {
    ra,
    dec,
    ...(sigma && { sigmaArcsec: readSigma(numbers, sigma, dec) }),
    ...(motion && readMotion(numbers, motion, dec)),
    faults: numbers.faults,
  };
}

function readScaled(numbers: ColumnNumbers, { from, factor, time }: ScaledColumn, dec: Float64Array): Float64Array {
  const values = numbers.read(from, factor);
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row]) === Infinity) values[row] = NaN;
    else if (time) values[row] *= cosDec(dec[row]);
  }
  return values;
}

/** The root mean square of two axes keeps the total variance, and is the same however the axes are turned. */
function readSigma(numbers: ColumnNumbers, sigma: readonly ScaledColumn[] | number, dec: Float64Array): Float64Array {
  if (typeof sigma === 'number') return new Float64Array(dec.length).fill(sigma);
  const [first, second] = sigma.map((column) => readScaled(numbers, column, dec));
  if (!second) return first;
  // A negative error stands for a missing one, and squaring must not hide that.
  return first.map((a, row) => (a < 0 || second[row] < 0 ? NaN : Math.sqrt((a * a + second[row] ** 2) / 2)));
}

function readMotion(
  numbers: ColumnNumbers,
  motion: MotionColumns,
  dec: Float64Array,
): Pick<BatchAstrometry, 'pmra' | 'pmdec' | 'epoch'> {
  const pmra = readScaled(numbers, motion.pmra, dec);
  const pmdec = readScaled(numbers, motion.pmdec, dec);
  const from = motion.epoch;
  if (typeof from === 'number') return { pmra, pmdec, epoch: new Float64Array(dec.length).fill(from) };

  const notAnEpoch = 'is not an epoch, which must be a year or a Julian date';
  const given = numbers.read(from, 1, (text) => (/^J\d+(\.\d*)?$/i.test(text) ? Number(text.slice(1)) : notAnEpoch));
  const epoch = given.map((value, row) => {
    // Surveys write an epoch of 0 for what does not move.
    const needed = value === value && Boolean(pmra[row] || pmdec[row]);
    return julianYear(value) ?? (needed ? numbers.refuse(from, row, notAnEpoch) : NaN);
  });
  return { pmra, pmdec, epoch };
}
