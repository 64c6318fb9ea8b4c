// A Cone Search service may search less than the radius that it is given, and say nothing. An empty rim proves
// nothing, so the service is asked about a cone that has a known row on its rim.
import { separation, type Position } from '../../sphere/position.js';
import { RemoteFailure, unlessRefused } from './failure.js';
import type { Lessons } from './lessons.js';
import { PADDING_DEG, type Cone } from './patches.js';
import type { AskCone } from './service.js';

/** Every service is trusted to search this far: 2.4 arcminutes. */
const TRUSTED_DEG = 0.04;
/** Far more than the rounding of a cone's centre to nine decimals, and far less than its padding. */
const ROUNDING_DEG = 1e-7;

export class RadiusCheck {
  /** The position of a row that the service lately gave. */
  private witness?: Position;

  constructor(
    private readonly name: string,
    private readonly lessons: Lessons,
  ) {}

  see(cone: Cone, rows: readonly Position[]): void {
    const { widest } = this.lessons;
    for (const { ra, dec } of rows) widest.searched = Math.max(widest.searched, separation(cone.ra, cone.dec, ra, dec));
    this.witness = rows[0] ?? this.witness;
  }

  /** Whether cones of this radius may have been cut short. If so, the lessons have a radius that is searched whole. */
  async findsCap(radius: number, ask: AskCone): Promise<boolean> {
    const { witness, lessons } = this;
    const needed = radius - PADDING_DEG;
    if (!witness || needed <= Math.max(TRUSTED_DEG, lessons.widest.searched + ROUNDING_DEG)) return false;
    const reaches = async (distance: number, radius: number): Promise<boolean> => {
      const cone = { ra: witness.ra, dec: witness.dec + (witness.dec > 0 ? -distance : distance), radius };
      this.see(cone, (await unlessRefused(ask(cone)))?.rows ?? []);
      return distance <= lessons.widest.searched + ROUNDING_DEG;
    };
    if (await reaches(needed, radius)) return false;
    // From here on the row lies well inside the cone, in case it was lost only to a rounded position.
    for (let distance = radius / 2; distance >= TRUSTED_DEG / 2; distance /= 2) {
      if (!(await reaches(distance, 1.5 * distance))) continue;
      lessons.learn({ maxRadiusDeg: distance });
      return true;
    }
    this.witness = undefined;
    throw new RemoteFailure(this.name, 'its service leaves a row that it gave out of cones that hold it');
  }
}
