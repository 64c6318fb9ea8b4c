import { quoted } from '../errors.js';
import { doublesOf } from '../table/convert-vector.js';
import { halvesOf } from '../table/halves.js';
import { compareIdsAt, idHashes, idsOf, type Id, type Ids } from '../table/ids.js';
import { realVector } from '../table/number-vector.js';
import { valueAt } from '../table/value-at.js';
import { isPresent, type ColumnVector, type RealVector } from '../table/vector.js';
import { MAX_ID_BYTES } from '../store/layout.js';
import type { QueryContext } from '../query-context.js';
import { Sorter, type TieBreak } from './sorter.js';

interface IdFault {
  readonly place: number;
  readonly problem: string;
}

function ascends(ids: Ids): boolean {
  if (Array.isArray(ids)) return ids.every((id, row) => row === 0 || ids[row - 1] < id);
  const halves = halvesOf(ids);
  for (let at = 2; at < halves.length; at += 2) {
    if ((halves[at + 1] - halves[at - 1] || (halves[at] >>> 0) - (halves[at - 2] >>> 0)) <= 0) return false;
  }
  return true;
}

function firstUnusable(ids: ColumnVector, places: Float64Array): IdFault | undefined {
  if (ids.kind !== 'text' && !ids.validity) return undefined;
  for (let row = 0; row < ids.length; row++) {
    if (!isPresent(ids, row)) return { place: places[row], problem: 'the id is missing' };
    if (ids.kind === 'text' && ids.offsets[row + 1] - ids.offsets[row] > MAX_ID_BYTES) {
      return { place: places[row], problem: `the id is longer than ${MAX_ID_BYTES} bytes` };
    }
  }
  return undefined;
}

/** Finds whether a column can serve as the id of any number of rows, before a database is touched. */
export class IdCheck {
  private readonly sorter: Sorter;
  private found?: IdFault;
  /** Ids that come in order, as many tables' do, need no sorting. */
  private ascending = true;
  private last?: Id;

  constructor(
    memoryBytes: number,
    private readonly describePlace: (place: number) => string,
    context?: QueryContext,
  ) {
    this.sorter = new Sorter(memoryBytes, context);
  }

  async add(vector: ColumnVector, places: Float64Array): Promise<void> {
    this.found ??= firstUnusable(vector, places);
    if (this.found || vector.length === 0) return;
    const ids = idsOf(vector);
    this.ascending &&= (this.last === undefined || this.last < ids[0]) && ascends(ids);
    this.last = ids[ids.length - 1];
    await this.sorter.add({ keys: idHashes(ids), columns: [vector, realVector(places)] });
  }

  /** The first row whose id is missing or too long, or else the first that repeats an earlier one's. */
  async fault(): Promise<IdFault | undefined> {
    if (this.found || this.ascending) return this.found;
    const byId: TieBreak = ([ids, placed]) => {
      const places = doublesOf(placed as RealVector);
      return (a, b) => compareIdsAt(ids, a, b) || places[a] - places[b];
    };
    let repeat: { place: number; earlier: number; id: string } | undefined;
    for await (const { keys, columns } of this.sorter.sorted(byId)) {
      const [ids] = columns;
      const places = doublesOf(columns[1] as RealVector);
      for (let row = 1; row < keys.length; row++) {
        if (
          keys[row] === keys[row - 1] &&
          compareIdsAt(ids, row, row - 1) === 0 &&
          places[row] < (repeat?.place ?? Infinity)
        ) {
          repeat = { place: places[row], earlier: places[row - 1], id: String(valueAt(ids, row)) };
        }
      }
    }
    if (!repeat) return undefined;
    return {
      place: repeat.place,
      problem: `duplicate id ${quoted(repeat.id)}, first seen at ${this.describePlace(repeat.earlier)}`,
    };
  }

  close(): Promise<void> {
    return this.sorter.close();
  }
}
