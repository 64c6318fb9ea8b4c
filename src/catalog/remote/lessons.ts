/** What a service has shown that it will and will not do. Radii are in degrees. */
interface Known {
  readonly refusesUploads: boolean;
  readonly refusesGeometry: boolean;
  /** The widest cone to ask for. */
  readonly maxRadiusDeg: number;
}

/** The widest cones of which a service has given evidence, in degrees. */
interface Widest {
  answered: number;
  /** How far from the centre of a cone it has found a row. */
  searched: number;
  /** Taken to be searched whole, though no row could be found to prove it. */
  believed: number;
}

interface Memory {
  readonly known: Known;
  readonly widest: Widest;
  readonly until: number;
}

/** So long after the last lesson, a service is taken to be able to do everything again. */
const MEMORY_MS = 600_000;

/** Remembers a remote's limits from one query to the next, for a while. */
export class Lessons {
  private readonly configured: Known;
  private memory?: Memory;

  constructor(maxRadiusDeg: number) {
    this.configured = { refusesUploads: false, refusesGeometry: false, maxRadiusDeg };
  }

  /** It is the same object until something is learned or forgotten. */
  get known(): Known {
    return this.recall().known;
  }

  get widest(): Widest {
    return this.recall().widest;
  }

  learn(lesson: Partial<Known>): void {
    const { known, widest } = this.recall();
    const maxRadiusDeg = Math.min(known.maxRadiusDeg, lesson.maxRadiusDeg ?? Infinity);
    this.memory = { known: { ...known, ...lesson, maxRadiusDeg }, widest, until: Date.now() + MEMORY_MS };
  }

  forget(): void {
    this.memory = undefined;
  }

  private recall(): Memory {
    if (this.memory && Date.now() < this.memory.until) return this.memory;
    return (this.memory = {
      known: this.configured,
      widest: { answered: 0, searched: 0, believed: 0 },
      until: Date.now() + MEMORY_MS,
    });
  }
}
