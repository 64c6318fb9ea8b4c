import type { Vector } from '../../../sphere/vector.js';
import { COMPARISONS_PER_STEP, type StepLimit } from '../step-limit.js';

export interface Ball {
  readonly centre: Vector;
  readonly radius: number;
}

/** Space from -1 to 1 is cut into this many slices across x. */
const SLICES = 256;

/** Finds the balls that meet a given one, among those that share a slice with it. */
export class BallIndex<T> {
  private readonly slices = new Map<number, { ball: Ball; first: number; item: T }[]>();

  add(ball: Ball, item: T): void {
    const [first, last] = slicesOf(ball);
    const entry = { ball, first, item };
    for (let slice = first; slice <= last; slice++) {
      if (!this.slices.get(slice)?.push(entry)) this.slices.set(slice, [entry]);
    }
  }

  meeting(ball: Ball, stepLimit: StepLimit): T[] {
    const [x, y, z] = ball.centre;
    const [first, last] = slicesOf(ball);
    const found: T[] = [];
    for (let slice = first; slice <= last; slice++) {
      const entries = this.slices.get(slice) ?? [];
      stepLimit.spend((1 + entries.length) / COMPARISONS_PER_STEP);
      for (const entry of entries) {
        if (slice !== Math.max(first, entry.first)) continue;
        const { centre, radius } = entry.ball;
        const apartSquared = (centre[0] - x) ** 2 + (centre[1] - y) ** 2 + (centre[2] - z) ** 2;
        if (apartSquared <= (ball.radius + radius) ** 2) found.push(entry.item);
      }
    }
    return found;
  }
}

function slicesOf({ centre, radius }: Ball): number[] {
  return [Math.max(-1, centre[0] - radius), Math.min(1, centre[0] + radius)].map((x) => Math.floor((x * SLICES) / 2));
}
