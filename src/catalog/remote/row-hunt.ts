// A Cone Search service can be checked only by a row that it has given. This looks for one.
import { RAD_PER_DEG } from '../../sphere/angle.js';
import { northAndEast } from '../../sphere/frames.js';
import { add, positionOf, scale, unitVector } from '../../sphere/vector.js';
import { unlessRefused } from './failure.js';
import type { Cone } from './patches.js';
import type { AskCone, SeenRow } from './service.js';

/** No cone of a hunt is wider. A service that is held to less would need too many to cover the sky. */
export const HUNT_RADIUS_DEG = 30;

/** Spread over the whole sky, so many leave no place more than 25 degrees from one of them. */
const PLACES = 40;
const GOLDEN_ANGLE_RAD = Math.PI * (3 - Math.sqrt(5));

/** `refused` means that no row was found, and that some cone was turned down or too full to send. */
type Found = { readonly cone: Cone; readonly row: SeenRow } | 'refused' | 'nothing';

/** Asks about the cones in turn, until one has a row. After a refusal it passes over those that are as wide. */
export async function huntRow(cones: readonly Cone[], ask: AskCone): Promise<Found> {
  let refusedRadius = Infinity;
  for (const cone of cones) {
    if (cone.radius >= refusedRadius) continue;
    const seen = await unlessRefused(ask(cone, { anyRow: true, mayBeRefused: true }));
    if (seen?.rows.length) return { cone, row: seen.rows[0] };
    if (!seen?.whole) refusedRadius = cone.radius;
  }
  return refusedRadius < Infinity ? 'refused' : 'nothing';
}

/** Cones that cover the sky. */
export function conesOverSky(): Cone[] {
  return spreadOver({ ra: 0, dec: 90, radius: 180 }, HUNT_RADIUS_DEG);
}

/**
 * Where to look when a cone is empty: further from its centre, all over the sky, and then all over the cone itself,
 * for a service that sees only near a centre.
 */
export function conesRound(empty: Cone): Cone[] {
  const wider: Cone[] = [];
  for (let { radius } = empty; radius < HUNT_RADIUS_DEG;) {
    radius = Math.min(5 * radius, HUNT_RADIUS_DEG);
    wider.push({ ...empty, radius });
  }
  return [...wider, ...conesOverSky(), ...spreadOver(empty, Math.min(empty.radius, HUNT_RADIUS_DEG))];
}

/** Cones of `radius` whose centres lie evenly in an area, on a Fibonacci spiral. */
function spreadOver(area: Cone, radius: number): Cone[] {
  const [north, east] = northAndEast(area.ra, area.dec);
  const centre = unitVector(area.ra, area.dec);
  return Array.from({ length: PLACES }, (_, k) => {
    const away = 2 * Math.asin(Math.sqrt((k + 0.5) / PLACES) * Math.sin((area.radius * RAD_PER_DEG) / 2));
    const bearing = k * GOLDEN_ANGLE_RAD;
    const across = add(scale(north, Math.cos(bearing)), scale(east, Math.sin(bearing)));
    return { ...positionOf(add(scale(centre, Math.cos(away)), scale(across, Math.sin(away)))), radius };
  });
}
