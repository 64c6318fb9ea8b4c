// The region grammar of Gray et al., section 1, and `MOC` before a MOC's own text.
import type { UnitVector } from '../sphere/vector.js';
import { RegionSizeLimit } from './region-size-limit.js';
import { convexHull } from './convex-hull.js';
import { parseMoc } from './moc-text.js';
import { readAngles, readCartesian, readConvex, readDirection } from './parse-common.js';
import { polygonOfCorners } from './polygon.js';
import type { Region } from './region.js';
import { circleAbout, range } from './shapes.js';
import { RegionTokens } from './tokens.js';

export function parseRegionText(text: string, sizeLimit = new RegionSizeLimit()): Region {
  const tokens = new RegionTokens(text, 'Region text');
  // Blanking the word keeps the positions in errors true.
  if (tokens.accept('MOC')) return sizeLimit.spend(parseMoc(text.replace(/moc/i, '   ')));
  const region = area(tokens, sizeLimit);
  tokens.expectEnd();
  return region;
}

// area := CIRCLE system point radArcMin | RECT J2000 {ra dec}2 | POLY system {point}3+ | CHULL system {point}3+
//       | CONVEX convex | REGION {CONVEX convex}+
function area(tokens: RegionTokens, sizeLimit: RegionSizeLimit): Region {
  switch (tokens.expect('CIRCLE', 'RECT', 'POLY', 'CHULL', 'CONVEX', 'REGION')) {
    case 'CIRCLE':
      return circleAbout(system(tokens)(tokens), tokens.number('a radius of 0 or more arcminutes', 0) / 60);
    case 'RECT': {
      tokens.expect('J2000');
      const [ra1, dec1] = readAngles(tokens);
      const [ra2, dec2] = readAngles(tokens);
      return range(ra1, ra2, Math.min(dec1, dec2), Math.max(dec1, dec2));
    }
    case 'POLY':
      return sizeLimit.spend(polygonOfCorners(points(tokens, sizeLimit)));
    case 'CHULL':
      return sizeLimit.spend(convexHull(points(tokens, sizeLimit)));
    case 'CONVEX':
      return readConvex(tokens, sizeLimit);
    case 'REGION': {
      const operands: Region[] = [];
      do {
        tokens.expect('CONVEX');
        operands.push(readConvex(tokens, sizeLimit));
      } while (tokens.peek());
      return { kind: 'union', parts: operands };
    }
  }
}

// system := J2000 | CARTESIAN, which makes a point `ra dec` or `x y z`
function system(tokens: RegionTokens): (tokens: RegionTokens) => UnitVector {
  return tokens.expect('J2000', 'CARTESIAN') === 'J2000' ? readDirection : readCartesian;
}

function points(tokens: RegionTokens, sizeLimit: RegionSizeLimit): UnitVector[] {
  const point = system(tokens);
  const found: UnitVector[] = [];
  while (found.length < 3 || tokens.peek()) sizeLimit.checkCorners(found.push(point(tokens)));
  return found;
}
