import { seededRandom } from './random.js';
import { near } from './sky.js';

/** Rows as a survey has them, in no order: columns of every type, with missing values. Some share a position. */
export function surveyRows(count: number, seed: number, radius = 0.4) {
  const random = seededRandom(seed);
  const pick = <T>(...items: T[]): T => items[Math.floor(random() * items.length)];
  const orNull = <T>(value: T) => (random() < 0.2 ? null : value);
  let spot = { ra: 0, dec: 0 };
  return Array.from({ length: count }, (_, k) => ({
    id: (k * 7919) % count,
    ...(spot = random() < 0.03 && k > 0 ? spot : near({ ra: 0, dec: 20 }, radius, random)),
    g: orNull(Math.round(1000 + 1000 * random()) / 100 + 0.005),
    r: orNull(10 + 10 * random()),
    n: orNull(Math.floor(9 * random()) - 3),
    big: orNull(2n ** 60n + BigInt(k)),
    kind: orNull(pick('G', 'g', 'star', 'a,"b"', 'étoile')),
    seen: orNull(random() < 0.5),
    note: k % 50 === 0 ? `${k} `.padEnd(200, 'x') : null,
  }));
}
