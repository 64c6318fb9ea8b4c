// A Cone Search service may search less than the radius that it is given, and say nothing. An empty rim proves
// nothing, so the service is asked about a cone that has a known row on its rim.
import { separation, type Position } from '../../sphere/position.js';
import { RemoteFailure, unlessRefused } from './failure.js';
import type { Lessons } from './lessons.js';
import { PADDING_DEG, type Cone } from './patches.js';
import { conesRound, HUNT_RADIUS_DEG, huntRow } from './row-hunt.js';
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

  /** Whether cones as wide as this one may have been cut short. If so, the lessons have a radius that is searched whole. */
  async findsCap(widest: Cone, ask: AskCone): Promise<boolean> {
    const { lessons } = this;
    const { radius } = widest;
    const needed = radius - PADDING_DEG;
    const isProven = (): boolean => needed <= Math.max(TRUSTED_DEG, lessons.widest.searched + ROUNDING_DEG);
    if (!this.witness && !isProven()) await this.findWitness(widest, ask);
    const { witness } = this;
    if (!witness || isProven()) return false;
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

  /** A cap that is stated, or that the service shows by refusing, is not a silent one: an empty cone is then believed. */
  private async findWitness(empty: Cone, ask: AskCone): Promise<void> {
    const { known, widest } = this.lessons;
    if (known.maxRadiusDeg < HUNT_RADIUS_DEG || empty.radius <= widest.believed) return;
    const found = await huntRow(conesRound(empty), ask);
    if (found === 'refused') widest.believed = empty.radius;
    else if (found !== 'nothing') this.see(found.cone, [found.row]);
    else {
      const reason = `its service finds no row in all the sky, so it may search less than it is asked to. The config file must state a maxRadiusDeg below ${HUNT_RADIUS_DEG}`;
      throw new RemoteFailure(this.name, reason);
    }
  }
}
