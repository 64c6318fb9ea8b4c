import { rotate, TO_ICRS, type Frame, type Rotation } from '../sphere/frames.js';
import type { Region } from './region.js';

/** Reads a region's coordinates as those of `frame`, and gives it in ICRS. */
export function fromFrame(region: Region, frame: Frame): Region {
  return frame === 'ICRS' ? region : rotated(region, TO_ICRS[frame]);
}

function rotated(region: Region, by: Rotation): Region {
  switch (region.kind) {
    case 'halfSpace':
      return { ...region, centre: rotate(by, region.centre) };
    case 'polygon':
      return { ...region, corners: region.corners.map((c) => rotate(by, c)), outside: rotate(by, region.outside) };
    case 'moc': {
      const [x, y, z] = region.rotation ?? TO_ICRS.ICRS;
      return { ...region, rotation: [rotate(by, x), rotate(by, y), rotate(by, z)] };
    }
    case 'complement':
      return { ...region, of: rotated(region.of, by) };
    case 'union':
    case 'intersection':
      return { ...region, parts: region.parts.map((operand) => rotated(operand, by)) };
  }
}
