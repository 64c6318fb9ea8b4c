// Regions and filters as callers write them: the input types of schema/, which also describes each field.
import type { Frame } from '../sphere/frames.js';

/** Exactly one of its forms. Angles are degrees unless their names say otherwise. */
export interface RegionInput {
  readonly circle?: { readonly ra: number; readonly dec: number; readonly radiusArcsec: number } | null;
  /** Such as `CIRCLE J2000 30 20 3`, whose radius is in arcminutes. */
  readonly text?: string | null;
  readonly polygon?: readonly { readonly ra: number; readonly dec: number }[] | null;
  readonly range?: RangeInput | null;
  readonly ellipse?: EllipseInput | null;
  readonly stcs?: string | null;
  /** A MOC in its ASCII or JSON form. */
  readonly moc?: string | null;
  readonly stored?: StoredRegionInput | null;
  readonly union?: readonly RegionInput[] | null;
  readonly intersection?: readonly RegionInput[] | null;
  readonly complement?: RegionInput | null;
  readonly buffer?: { readonly region: RegionInput; readonly arcsec: number } | null;
  readonly inFrame?: { readonly frame: Frame; readonly region: RegionInput } | null;
}

export interface RangeInput {
  readonly raMin?: number;
  readonly raMax?: number;
  readonly decMin?: number;
  readonly decMax?: number;
}

export interface EllipseInput {
  readonly ra: number;
  readonly dec: number;
  readonly semiMajorArcsec: number;
  readonly semiMinorArcsec: number;
  /** East of north. */
  readonly positionAngle?: number;
}

export interface StoredRegionInput {
  readonly collection: string;
  readonly name: string;
}
