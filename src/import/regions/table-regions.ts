import { badInput, SkygraphError } from '../../errors.js';
import type { FileBatch } from '../../formats/file-table.js';
import type { OpenedTable } from '../../formats/open-table.js';
import { type FileRegion, readingAt } from '../../formats/regions/file-region.js';
import { toJson } from '../../table/table.js';
import { valueAt } from '../../table/value-at.js';
import type { Region } from '../../region/region.js';
import { polygon } from '../../region/shapes.js';
import type { Position } from '../../sphere/position.js';
import { candidatesOf, listed } from '../columns/candidates.js';
import { option, phrase, type Notify } from '../../vocabulary.js';
import { chooseName, chooseShape, type RegionFlags, withBareColumns } from './region-columns.js';
import { circleReading, positionReading, type RowReading, rowsOf, shapeReading } from './row-readings.js';

export interface RegionOptions {
  readonly flags: RegionFlags;
  /** Leave out a row of a table that cannot be read, and tell of it, rather than stop. */
  readonly skipBadRows?: boolean;
  /** Told what was chosen, and of whatever was left out. */
  readonly notify: Notify;
}

export async function* tableRegions(opened: OpenedTable, options: RegionOptions): AsyncGenerator<FileRegion> {
  const { notify } = options;
  const id = chooseName(candidatesOf(opened.columns), options.flags);
  const table = id ? await opened.withExact([id.name]) : opened;
  const all = candidatesOf(table.columns);
  const flags = withBareColumns(all, options.flags);
  const nameAt = (batch: FileBatch, row: number): string =>
    id ? String(valueAt(batch.vectors[id.index], row) ?? '') : '';

  if (flags.corners) {
    const corners = positionReading(table, all, flags, notify);
    yield* polygons(table, corners, nameAt);
    const warning = corners.unitWarning?.verdict();
    return warning ? notify(warning) : undefined;
  }
  let reading: RowReading<Region> | undefined;
  const empty = { count: 0, first: '' };
  for await (const batch of table.batches) {
    if (!reading) {
      const shape = chooseShape(all, flags, batch);
      reading = shape ? shapeReading(shape, notify) : circleReading(table, all, flags, notify);
      if (id) notify(`Names: ${listed([id])}.`);
    }
    const used = [id, ...reading.used];
    const others = all.filter(({ index }) => !used.some((each) => each?.index === index));
    const regionAt = rowsOf(table, batch, reading);
    for (let row = 0; row < batch.length; row++) {
      let region: Region | undefined;
      try {
        region = regionAt(row);
      } catch (error) {
        if (!(error instanceof SkygraphError)) throw error;
        if (!options.skipBadRows)
          throw badInput(phrase`${error.wording} Mend it, or give ${option('skipBadRows', true)}.`);
        notify(`Left out ${error.message}`);
        continue;
      }
      if (!region) {
        if (empty.count++ === 0) empty.first = table.describePlace(batch.places[row]);
        continue;
      }
      const attributes = others.map(({ name, index }) => [name, toJson(valueAt(batch.vectors[index], row))]);
      yield {
        name: nameAt(batch, row),
        region,
        ...(others.length > 0 && { attributes: Object.fromEntries(attributes) }),
      };
    }
  }
  const warning = reading?.unitWarning?.verdict();
  if (warning) notify(warning);
  if (empty.count > 0) notify(`Rows that give no region were left out: ${empty.count}, the first at ${empty.first}.`);
}

/** A corner that is missing or cannot be read would change the shape, so none is skipped. */
async function* polygons(
  table: OpenedTable,
  reading: RowReading<Position>,
  nameAt: (batch: FileBatch, row: number) => string,
): AsyncGenerator<FileRegion> {
  let ring: { name: string; place: string; corners: Position[] } | undefined;
  const closed = ({ name, place, corners }: NonNullable<typeof ring>): FileRegion => ({
    name,
    region: readingAt(
      () => place,
      () => polygon(corners),
    ),
  });
  for await (const batch of table.batches) {
    const cornerAt = rowsOf(table, batch, reading);
    for (let row = 0; row < batch.length; row++) {
      const [name, corner, place] = [nameAt(batch, row), cornerAt(row), table.describePlace(batch.places[row])];
      if (!corner) throw badInput(`${place}: the corner has no position.`);
      if (ring && ring.name !== name) yield closed(ring);
      if (ring?.name !== name) ring = { name, place, corners: [] };
      ring.corners.push(corner);
    }
  }
  if (ring) yield closed(ring);
}
