import { quoted } from '../errors.js';
import type { Cells } from '../table/table.js';
import { compareIds, halvesOf, idHashes, type Id, type Ids } from '../table/ids.js';
import { MAX_ID_BYTES } from '../store/layout.js';
import { Sorter } from './sorter.js';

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
  ) {
    this.sorter = new Sorter(memoryBytes);
  }

  async add(cells: Cells, places: Float64Array): Promise<void> {
    if (Array.isArray(cells)) {
      cells.forEach((id, row) => {
        if (id === null) this.found ??= { place: places[row], problem: 'the id is missing' };
        else if (typeof id === 'string' && Buffer.byteLength(id) > MAX_ID_BYTES) {
          this.found ??= { place: places[row], problem: `the id is longer than ${MAX_ID_BYTES} bytes` };
        }
      });
    }
    if (this.found) return;
    const ids = Array.isArray(cells) && typeof cells[0] === 'bigint' ? BigInt64Array.from(cells as bigint[]) : cells;
    if (ids.length === 0) return;
    this.ascending &&= (this.last === undefined || this.last < (ids[0] as Id)) && ascends(ids as Ids);
    this.last = ids[ids.length - 1] as Id;
    await this.sorter.add({ keys: idHashes(ids as Ids), columns: [ids, places] });
  }

  /** The first row whose id is missing or too long, or else the first that repeats an earlier one's. */
  async fault(): Promise<IdFault | undefined> {
    if (this.found || this.ascending) return this.found;
    const byId =
      ([ids, places]: readonly Cells[]) =>
      (a: number, b: number) =>
        compareIds(ids[a] as Id, ids[b] as Id) || (places[a] as number) - (places[b] as number);
    let repeat: { place: number; earlier: number; id: string } | undefined;
    for await (const { keys, columns } of this.sorter.sorted(byId)) {
      const [ids, places] = columns as [Cells, Float64Array];
      for (let row = 1; row < keys.length; row++) {
        if (keys[row] === keys[row - 1] && ids[row] === ids[row - 1] && places[row] < (repeat?.place ?? Infinity)) {
          repeat = { place: places[row], earlier: places[row - 1], id: String(ids[row]) };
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
