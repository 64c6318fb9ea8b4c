import { badInput, quoted } from '../../errors.js';
import type { Fault, FileBatch } from '../../formats/file-table.js';
import { type OpenedTable, openTable } from '../../formats/open-table.js';
import { convertVector } from '../../table/convert-vector.js';
import type { Column } from '../../table/table.js';
import { take } from '../../table/positions.js';
import { takeVector } from '../../table/take-vector.js';
import { isPresent, type ColumnVector } from '../../table/vector.js';
import { type BatchAstrometry, readAstrometry } from '../columns/astrometry.js';
import type { CatalogSource, ColumnFlags, SourceBatch } from './catalog-source.js';
import { epochWarning, idWarning, UnitWarning } from '../columns/input-warnings.js';
import { chooseRoles, type ChosenRoles } from '../columns/roles.js';
import { option, phrase, type Notify } from '../../vocabulary.js';
import type { Notice } from '../../table/notice.js';
import { type RejectedRow, RejectedRows } from './rejected-rows.js';

export interface SourceOptions {
  readonly flags: ColumnFlags;
  /** Set aside a row that cannot be read, rather than stop at it. */
  readonly skipBadRows: boolean;
  /** Where rows that are set aside go, as CSV. If a file is there already, a number is added to the name. */
  readonly rejectedRowsFile: string;
  /** Told what was chosen, of any warnings, and at the end of the rows that were set aside. */
  readonly notify: Notify;
  /** Also told of the warnings and of the rows that were set aside, for a caller who prints nothing. */
  readonly onNotice?: (notice: Notice) => void;
  readonly signal?: AbortSignal;
}

/** Opens files of any format as one catalog. */
export async function openSource(paths: string[], options: SourceOptions): Promise<CatalogSource> {
  return sourceOfTable(await openTable(paths, { warn: warner(options), signal: options.signal }), options);
}

function warner({ notify, onNotice }: SourceOptions): (message: string) => void {
  return (message) => {
    notify(message);
    onNotice?.({ code: 'FILE_WARNINGS', message });
  };
}

export async function sourceOfTable(opened: OpenedTable, options: SourceOptions): Promise<CatalogSource> {
  try {
    const chosen = chooseRoles(opened.columns, options.flags, { frameOf: opened.frameOf, notify: options.notify });
    const { roles, idGuessed, position } = chosen;
    // As an integer, the degrees of -00 30 00 would lose their sign.
    const signed = position.lat.split && position.lat.main.column.type === 'long' ? roles.dec : undefined;
    const table = await opened.withExact([roles.id, signed].filter((name) => name !== undefined));
    const rejected = new RejectedRows(options.rejectedRowsFile, table.columns);
    const storedId = opened.columns.find(({ name }) => name === roles.id);
    return {
      columns: table.columns,
      batches: readSource(table, chosen, storedId, rejected, options),
      roles,
      idGuessed,
      describePlace: table.describePlace,
      close: () => rejected.abandon().finally(table.close),
    };
  } catch (error) {
    await opened.close();
    throw error;
  }
}

async function* readSource(
  table: OpenedTable,
  chosen: ChosenRoles,
  storedId: Column | undefined,
  rejected: RejectedRows,
  options: SourceOptions,
): AsyncGenerator<SourceBatch> {
  const { skipBadRows, signal } = options;
  const warn = warner(options);
  const idIndex = table.columns.findIndex(({ name }) => name === storedId?.name);
  const unitWarning = new UnitWarning(chosen.position);
  const counts = { rows: 0, unplaced: 0, bad: 0 };
  let aboutIds: string | undefined;
  let aboutEpoch: string | undefined;
  for await (const read of table.batches) {
    signal?.throwIfAborted();
    const batch = withWidePositions(read, chosen);
    const astrometry = readAstrometry(chosen, batch);
    const gaps = storedId && !chosen.idGuessed ? missingIds(batch.vectors[idIndex], storedId.name, astrometry.ra) : [];
    const faults = firstFaults([...batch.faults, ...astrometry.faults, ...gaps]);
    const aside: RejectedRow[] = [];
    for (let row = 0; row < batch.length; row++) {
      const fault = faults.size > 0 ? faults.get(row) : undefined;
      if (!fault && !Number.isNaN(astrometry.ra[row])) continue;
      const place = table.describePlace(batch.places[row]);
      const column = fault?.column === undefined ? '' : `column ${quoted(fault.column)}`;
      if (fault && !skipBadRows) {
        const where = column ? `${place}, ${column}` : place;
        throw badInput(
          phrase`${where}: ${fault.message}. Mend it, or set such rows aside with ${option('skipBadRows', true)}.`,
        );
      }
      counts[fault ? 'bad' : 'unplaced']++;
      const reason = fault ? [column, fault.message].filter(Boolean).join(': ') : 'no position';
      aside.push({ row, place, reason, original: fault?.original });
    }
    if (aside.length > 0) await rejected.write(batch, aside);

    const kept = keepRows(batch, astrometry, counts.rows, aside);
    counts.rows += batch.length;
    if (kept.length === 0) continue;
    unitWarning.add(kept);
    if (storedId && !aboutIds && (aboutIds = idWarning(storedId, table.columns[idIndex], kept.vectors[idIndex])))
      warn(aboutIds);
    if (!aboutEpoch && (aboutEpoch = epochWarning(chosen.position, kept))) warn(aboutEpoch);
    yield kept;
  }
  await rejected.finish();
  const verdict = unitWarning.verdict();
  if (verdict) warn(verdict);
  if (!rejected.path) return;
  const message = describeSetAside(counts, rejected.path);
  options.notify(message);
  options.onNotice?.({ code: 'ROWS_SET_ASIDE', message, count: counts.unplaced + counts.bad });
}

/** Positions of 32 bits are widened here, once, so that their columns can be shared with those of the key. */
function withWidePositions(batch: FileBatch, { position: { lon, lat } }: ChosenRoles): FileBatch {
  const vectors = batch.vectors.map((vector, c) =>
    vector.kind === 'float32' && (c === lon.main.index || c === lat.main.index)
      ? convertVector(vector, 'double')
      : vector,
  );
  return { ...batch, vectors };
}

/** A row with no position is set aside whether or not it has an id. */
function missingIds(ids: ColumnVector, column: string, ra: Float64Array): Fault[] {
  const faults: Fault[] = [];
  if (ids.kind !== 'text' && !ids.validity) return faults;
  for (let row = 0; row < ids.length; row++) {
    const isMissing = ids.kind === 'text' ? ids.offsets[row] === ids.offsets[row + 1] : !isPresent(ids, row);
    if (isMissing && !Number.isNaN(ra[row])) faults.push({ row, column, message: 'the id is missing' });
  }
  return faults;
}

function firstFaults(faults: readonly Fault[]): Map<number, Fault> {
  return new Map(faults.toReversed().map((fault) => [fault.row, fault]));
}

function keepRows(
  batch: FileBatch,
  astrometry: BatchAstrometry,
  before: number,
  aside: readonly RejectedRow[],
): SourceBatch {
  const rows = aside.length > 0 ? otherRows(batch.length, aside) : undefined;
  const keep = (values: Float64Array): Float64Array => (rows ? take(values, rows) : values);
  const { ra, dec, sigmaArcsec, pmra, pmdec, epoch } = astrometry;
  const numbers = new Float64Array(batch.length);
  for (let row = 0; row < batch.length; row++) numbers[row] = before + row + 1;
  return {
    length: batch.length - aside.length,
    vectors: rows ? batch.vectors.map((vector) => takeVector(vector, rows)) : batch.vectors,
    ra: keep(ra),
    dec: keep(dec),
    ...(sigmaArcsec && { sigmaArcsec: keep(sigmaArcsec) }),
    ...(pmra && pmdec && epoch && { pmra: keep(pmra), pmdec: keep(pmdec), epoch: keep(epoch) }),
    numbers: keep(numbers),
    places: keep(batch.places),
    progress: batch.progress,
  };
}

function otherRows(length: number, aside: readonly RejectedRow[]): Int32Array {
  const dropped = new Uint8Array(length);
  for (const { row } of aside) dropped[row] = 1;
  return Int32Array.from(dropped.keys()).filter((row) => !dropped[row]);
}

function describeSetAside({ unplaced, bad }: { unplaced: number; bad: number }, path: string): string {
  const rows = (count: number): string => `${count} ${count === 1 ? 'row' : 'rows'}`;
  const kinds = [
    unplaced > 0 && `${rows(unplaced)} with no position`,
    bad > 0 && `${rows(bad)} that could not be read`,
  ];
  return `Set aside ${kinds.filter(Boolean).join(' and ')}, in ${path}.`;
}
