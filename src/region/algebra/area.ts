import type { Region } from '../region.js';
import { StepLimit } from './step-limit.js';
import { capArea, isPoint } from './half-spaces.js';
import { hasMoc } from './leaves.js';
import { areaWithMocs } from './mocs/measure.js';
import { enclosedArea } from './scanline/enclosed-area.js';
import { trace } from './scanline/trace.js';

const SKY_SQ_DEG = 360 ** 2 / Math.PI;

/** Exact to rounding, but for a MOC mixed with other shapes: that is good to a millionth of those shapes' area. */
export function areaSqDeg(region: Region): number {
  return (steradians(region) / (4 * Math.PI)) * SKY_SQ_DEG;
}

function steradians(region: Region): number {
  if (region.kind === 'halfSpace') return isPoint(region) ? 0 : capArea(region);
  return hasMoc(region) ? areaWithMocs(region, new StepLimit()) : enclosedArea(trace(region, new StepLimit()));
}
