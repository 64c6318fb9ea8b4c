import { badInput, quoted } from '../../errors.js';
import type { Fault, FileBatch } from '../../formats/file-table.js';
import type { OpenedTable } from '../../formats/open-table.js';
import { readingAt } from '../../formats/regions/file-region.js';
import type { Value } from '../../table/table.js';
import { valueAt } from '../../table/value-at.js';
import { spellsMissing } from '../../formats/text/spellings.js';
import { parseStcs } from '../../region/parse-stcs.js';
import type { Region } from '../../region/region.js';
import { circle } from '../../region/shapes.js';
import type { Position } from '../../sphere/position.js';
import { type Candidate, listed } from '../columns/candidates.js';
import { ColumnNumbers } from '../source/column-numbers.js';
import { UnitWarning } from '../columns/input-warnings.js';
import { choosePosition } from '../columns/position-columns.js';
import { readPosition } from '../source/read-position.js';
import type { Notify } from '../../vocabulary.js';
import { chooseRadius, type RegionFlags } from './region-columns.js';

/** One way of finding a `T` in each row. */
export interface RowReading<T> {
  /** The columns that it takes, which do not become attributes. */
  readonly used: readonly Candidate[];
  /** `at` gives undefined for a row whose values are missing. */
  read(batch: FileBatch): { faults: readonly Fault[]; at(row: number): T | undefined };
  readonly unitWarning?: UnitWarning;
}

/** Reads a batch's rows by number. What is wrong with one is thrown, with its place. */
export function rowsOf<T>(
  table: OpenedTable,
  batch: FileBatch,
  reading: RowReading<T>,
): (row: number) => T | undefined {
  const { faults, at } = reading.read(batch);
  const firstFaults = new Map([...batch.faults, ...faults].reverse().map((fault) => [fault.row, fault]));
  return (row) =>
    readingAt(
      () => table.describePlace(batch.places[row]),
      () => {
        const fault = firstFaults.get(row);
        if (!fault) return at(row);
        throw badInput(`${fault.column === undefined ? '' : `column ${quoted(fault.column)}: `}${fault.message}.`);
      },
    );
}

export function shapeReading(shape: Candidate, notify: Notify): RowReading<Region> {
  notify(`Regions: ${listed([shape])}.`);
  const regionOf = (value: Value): Region | undefined => {
    const text = Array.isArray(value) ? value.join(' ').trim() : String(value ?? '').trim();
    if (!text || spellsMissing(text)) return undefined;
    if (!/^[-+.\d]/.test(text)) return parseStcs(text);
    // DALI, which newer archives follow, writes a shape as its numbers alone.
    const count = text.split(/\s+/).length;
    return parseStcs(`${count === 2 ? 'POSITION' : count === 3 ? 'CIRCLE' : 'POLYGON'} ${text}`);
  };
  return {
    used: [shape],
    read: ({ vectors }) => ({ faults: [], at: (row) => regionOf(valueAt(vectors[shape.index], row)) }),
  };
}

export function positionReading(
  table: OpenedTable,
  all: readonly Candidate[],
  flags: RegionFlags,
  notify: Notify,
): RowReading<Position> {
  const position = choosePosition(all, flags, table.frameOf, notify);
  const unitWarning = new UnitWarning(position);
  return {
    used: [position.lon.main, position.lat.main],
    unitWarning,
    read(batch) {
      const numbers = new ColumnNumbers(batch);
      const { ra, dec } = readPosition(numbers, position);
      const [knownRa, knownDec] = [ra, dec].map((values) => values.filter(Number.isFinite));
      unitWarning.add({ ra: knownRa, dec: knownDec, length: knownRa.length });
      return {
        faults: numbers.faults,
        at: (row) => (Number.isNaN(ra[row]) ? undefined : { ra: ra[row], dec: dec[row] }),
      };
    },
  };
}

export function circleReading(
  table: OpenedTable,
  all: readonly Candidate[],
  flags: RegionFlags,
  notify: Notify,
): RowReading<Region> {
  const centres = positionReading(table, all, flags, notify);
  const radius = chooseRadius(all, flags, notify);
  return {
    used: typeof radius === 'number' ? centres.used : [...centres.used, radius.from],
    unitWarning: centres.unitWarning,
    read(batch) {
      const { faults, at } = centres.read(batch);
      const numbers = new ColumnNumbers(batch);
      const radii =
        typeof radius === 'number'
          ? new Float64Array(batch.length).fill(radius)
          : numbers.read(radius.from, radius.factor);
      return {
        faults: [...faults, ...numbers.faults],
        at(row) {
          const centre = at(row);
          if (!centre || Number.isNaN(radii[row])) return undefined;
          if (radii[row] > 180)
            throw badInput(`a radius of ${radii[row]} degrees is more than the sky: check its unit.`);
          return circle(centre.ra, centre.dec, radii[row]);
        },
      };
    },
  };
}
