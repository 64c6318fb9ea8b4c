import type { Id } from '../../table/ids.js';
import type { Position } from '../../sphere/position.js';
import type { CatalogShape } from '../../store/descriptor.js';
import type { Cone } from './patches.js';
import type { Reply } from './reply.js';

/** Which columns of a table are wanted, by their index in its shape. */
export interface RemoteProjection {
  readonly shape: CatalogShape;
  readonly columns: readonly number[];
}

/** In a reply about several cones, the column that tells which of them found each row. */
export const CONE_NUMBER = 'skygraph_cone';

/** How to ask about cones. */
export interface Manner {
  /** Over TAP, by ranges of RA and dec and with no geometry. It takes one cone. */
  readonly byRanges?: boolean;
  /** A refusal is not tried again. */
  readonly mayBeRefused?: boolean;
  /** Over Cone Search, one row is enough. The reply need not say that it left others out. */
  readonly anyRow?: boolean;
}

export interface SeenRow extends Position {
  readonly id: string;
}

/** The rows of a reply that have a position, for checks of the service that sent it. */
export interface SeenRows {
  readonly rows: readonly SeenRow[];
  /** None was left out, by the service or for want of a position. */
  readonly whole: boolean;
}

export type AskCone = (cone: Cone, manner?: Manner) => Promise<SeenRows>;

/** One protocol's way of asking an archive. */
export interface Service {
  /** A reply that declares every column. */
  readonly sample: Reply;
  /** How many cones one request may hold. */
  readonly conesAtOnce: number;
  /** Cone Search sends all columns, whichever were asked for. */
  readonly protocol: 'TAP' | 'Cone Search';
  inCones(cones: readonly Cone[], projection: RemoteProjection, signal: AbortSignal, manner?: Manner): Promise<Reply>;
  withIds?(ids: readonly Id[], projection: RemoteProjection, signal: AbortSignal): Promise<Reply>;
}

/** With no exponent, which some services misread. What it rounds off is far less than the padding of a cone. */
export function degreesText(degrees: number): string {
  return degrees.toFixed(9);
}
