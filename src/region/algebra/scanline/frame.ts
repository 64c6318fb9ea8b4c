import { cross, dot, normalize, unitVector, type UnitVector, type Vector } from '../../../sphere/vector.js';

/** Axes, in ICRS, whose meridians the scan follows. */
export interface ScanFrame {
  readonly x: UnitVector;
  readonly y: UnitVector;
  readonly pole: UnitVector;
}

const frames: ScanFrame[] = [];

/** One of an endless series of frames with evenly scattered poles, none at a position that people would choose. */
export function scanFrame(index: number): ScanFrame {
  if (frames[index] === undefined) {
    const height = ((index + 1) * Math.SQRT2) % 1;
    const pole = unitVector((index + 1) * 360 * Math.E, (Math.asin(height) * 180) / Math.PI);
    const x = normalize(cross(pole, [Math.LN2, Math.LOG10E, Math.SQRT1_2]));
    frames[index] = { x, y: normalize(cross(pole, x)), pole };
  }
  return frames[index];
}

export function intoFrame(frame: ScanFrame, v: Vector): Vector {
  return [dot(v, frame.x), dot(v, frame.y), dot(v, frame.pole)];
}

/** The ICRS direction at a longitude and latitude of the frame, in radians. */
export function directionAt({ x, y, pole }: ScanFrame, longitudeRad: number, latitudeRad: number): UnitVector {
  const u = Math.cos(latitudeRad) * Math.cos(longitudeRad);
  const v = Math.cos(latitudeRad) * Math.sin(longitudeRad);
  const w = Math.sin(latitudeRad);
  return normalize([
    u * x[0] + v * y[0] + w * pole[0],
    u * x[1] + v * y[1] + w * pole[1],
    u * x[2] + v * y[2] + w * pole[2],
  ]);
}

/** A direction's longitude, in [-pi, pi). */
export function longitudeRadOf(x: number, y: number): number {
  const longitudeRad = Math.atan2(y, x);
  return longitudeRad === Math.PI ? -Math.PI : longitudeRad;
}
