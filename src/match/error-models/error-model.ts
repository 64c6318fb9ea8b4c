import type { Position } from '../../sphere/position.js';
import type { AstrometryField, Positions } from '../../table/positions.js';
import type { IntList } from '../int-list.js';
import type { MemberRows } from '../member.js';

/** The shape of the rows' errors of position: which fields hold them, how far they reach and what they weigh. */
export interface ErrorModel {
  /** The fields that a catalog must be asked for. */
  readonly fields: readonly AstrometryField[];
  /** The rows, with one error for all of them instead of their own. */
  withSigma(points: Positions, sigmaArcsec: number): Positions;
  /** Whether a row has an error that can be weighed. */
  isUsable(points: Positions, row: number): boolean;
  /** For rows with usable errors, the sigma from which a criterion works out the reach of each. */
  reachSigmasArcsec(points: Positions): Float64Array;
  /** The greatest weight of some rows with usable errors, as `Detections.mostLog10Bayes` needs it. */
  greatestWeight(points: Positions, rows: IntList): number;
  /** Orders two rows by their errors. It gives 0 only if those are the same. */
  compare(points: Positions, a: number, b: number): number;
  newDetections(): Detections;
  /** The error-weighted mean of a tuple's points, or their plain mean if any lacks a usable error. */
  bestPosition(members: readonly MemberRows[], tuple: Int32Array): Position;
}

/** The points of a tuple, as a stack, and their statistics. Each must have a usable error. */
export interface Detections {
  push(member: MemberRows, row: number): void;
  pop(): void;
  clear(): void;
  /** It never falls when a detection is added. */
  readonly chiSquare: number;
  readonly log10Bayes: number;
  /**
   * An upper bound on `log10Bayes` once further detections are added, wherever they lie. Each has a weight of at most
   * some `u`: `weights` is the sum of those, and `logFactors` the sum of their `ln 2u`.
   */
  mostLog10Bayes(weights: number, logFactors: number): number;
}
