// The geometry that may take long. Each task takes and gives plain data, and has no effects.
import { fingerprint } from '../../cache/cache.js';
import { writeFitsMoc } from '../../formats/fits/write-moc.js';
import { htmCover } from '../../indexing/htm-cover.js';
import { zoneCover } from '../../indexing/zone-cover.js';
import { areaSqDeg } from '../../region/algebra/area.js';
import { boundingCaps } from '../../region/algebra/bounds.js';
import { buffer } from '../../region/algebra/buffer.js';
import { normalForm } from '../../region/algebra/normal-form.js';
import { outline } from '../../region/algebra/outline.js';
import { textOf } from '../../region/algebra/region-text.js';
import { covers, isEmpty, overlaps } from '../../region/algebra/relations.js';
import { RegionSizeLimit, type RegionLimits } from '../../region/region-size-limit.js';
import { mocOf } from '../../region/moc-cover.js';
import { mocToAscii, mocToJson, parseMoc } from '../../region/moc-text.js';
import { mocOfCells } from '../../region/moc.js';
import { parseStcs } from '../../region/parse-stcs.js';
import { parseRegionText } from '../../region/parse-text.js';
import { compilePredicate, pointTest } from '../../region/predicate.js';
import type { Region } from '../../region/region.js';
import { fromFrame } from '../../region/rotate.js';
import { polygon } from '../../region/shapes.js';
import { geometryOf } from '../regions/geometry.js';

/** Also gives how much of a request's limit on the size of regions the text used. */
function parse(
  syntax: 'text' | 'stcs',
  text: string,
  limits: RegionLimits,
  depth: number,
): { region: Region; corners: number } {
  let corners = 0;
  const sizeLimit = new RegionSizeLimit(limits, (more) => (corners += more));
  const region = syntax === 'text' ? parseRegionText(text, sizeLimit) : parseStcs(text, sizeLimit, depth);
  return { region, corners };
}

const TASKS = {
  areaSqDeg,
  boundingCaps,
  buffer,
  compilePredicate,
  contains: (region: Region, ra: number, dec: number): boolean => pointTest(compilePredicate(region))(ra, dec),
  covers,
  fingerprint,
  fromFrame,
  geometryOf,
  htmCover,
  isEmpty,
  mocOf,
  mocOfCells,
  mocText: (region: Region, order: number): string => mocToAscii(mocOf(region, order), order),
  mocToAscii,
  mocToJson,
  normalForm,
  outline,
  overlaps,
  parse,
  parseMoc,
  polygon,
  textOf,
  writeFitsMoc,
  zoneCover,
};

export type Tasks = typeof TASKS;
export type TaskName = keyof Tasks;

export function runTask(name: TaskName, args: readonly unknown[]): unknown {
  return (TASKS[name] as (...args: readonly unknown[]) => unknown)(...args);
}
