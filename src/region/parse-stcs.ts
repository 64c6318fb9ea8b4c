// The spatial subset of STC-S, as the IVOA note and TAP 1.0 define it and as archives write it. Angles are degrees.
import type { Frame } from '../sphere/frames.js';
import { positionOf } from '../sphere/vector.js';
import { RegionSizeLimit } from './region-size-limit.js';
import { readAngles, readConvex, readDirection } from './parse-common.js';
import { polygonOfCorners } from './polygon.js';
import { compilePredicate, pointTest } from './predicate.js';
import type { Region } from './region.js';
import { fromFrame } from './rotate.js';
import { box, circleAbout, ellipse, range, WHOLE_SKY } from './shapes.js';
import { RegionTokens } from './tokens.js';

const SHAPES = ['CIRCLE', 'POLYGON', 'BOX', 'ELLIPSE', 'POSITION', 'POSITIONINTERVAL', 'CONVEX', 'ALLSKY'] as const;
const OPERATORS = ['UNION', 'INTERSECTION', 'DIFFERENCE', 'NOT'] as const;

/** MAST names the guide star catalog that it calibrated against, which is in J2000. */
const FRAMES = new Map<string, Frame>([
  ...['ICRS', 'FK5', 'J2000', 'GSC1', 'GSC2', 'UNKNOWNFRAME'].map((word): [string, Frame] => [word, 'ICRS']),
  ['GALACTIC', 'GALACTIC'],
  ['GALACTIC_II', 'GALACTIC'],
  ['ECLIPTIC', 'ECLIPTIC'],
]);

/** Reference positions are read and ignored: they make no difference to a direction outside the solar system. */
// prettier-ignore
const REFERENCE_POSITIONS = [
  'BARYCENTER', 'EMBARYCENTER', 'GALACTIC_CENTER', 'GEOCENTER', 'HELIOCENTER', 'LOCAL_GROUP_CENTER', 'LSR', 'LSRD',
  'LSRK', 'RELOCATABLE', 'TOPOCENTER', 'UNKNOWNREFPOS',
];

/** `depth` is how deep the text already stands in a larger region. */
export function parseStcs(text: string, sizeLimit = new RegionSizeLimit(), depth = 0): Region {
  return new StcsParser(new RegionTokens(text, 'STC-S'), sizeLimit).whole(depth);
}

class StcsParser {
  constructor(
    private readonly tokens: RegionTokens,
    private readonly sizeLimit: RegionSizeLimit,
  ) {}

  // whole := region {region}. Archives list the pieces of a footprint without UNION, and holes after their polygon.
  whole(depth: number): Region {
    const pieces: Region[][] = [];
    let frame: Frame = 'ICRS';
    do {
      const { region, ...read } = this.region(frame, depth);
      frame = read.frame;
      if (region.kind === 'complement' && pieces.length > 0) pieces[pieces.length - 1].push(region);
      else pieces.push([region]);
    } while (this.tokens.peek());
    return unionOfPieces(pieces);
  }

  // region := (shape | operator) system ...
  private region(outerFrame: Frame, depth: number): { region: Region; frame: Frame } {
    this.sizeLimit.checkNesting(depth);
    const word = this.tokens.expect(...SHAPES, ...OPERATORS);
    const frame = this.system() ?? outerFrame;
    const region = isOperator(word)
      ? this.operation(word, frame, depth)
      : fromFrame(this.sizeLimit.spend(this.shape(word)), frame);
    if (this.tokens.accept('UNIT')) this.tokens.expect('DEG');
    return { region, frame };
  }

  // system := [frame [equinox]] [referencePosition] [flavor]
  private system(): Frame | undefined {
    const { tokens } = this;
    const frame = FRAMES.get(tokens.peek().toUpperCase());
    if (frame) tokens.skip();
    tokens.accept('J2000', 'J2000.0');
    tokens.accept(...REFERENCE_POSITIONS);
    tokens.accept('SPHERICAL2', 'SPHER2');
    if (/^(FK4|[BJ]\d{4}|SUPER_GALACTIC|GALACTIC_I$|GEO_|CART|UNITSPHER|SPHER)/i.test(tokens.peek())) {
      throw tokens.expected('spherical coordinates in ICRS, FK5 J2000, GALACTIC or ECLIPTIC');
    }
    return frame;
  }

  // operation := (UNION | INTERSECTION) "(" {region}+ ")" | DIFFERENCE "(" region region ")" | NOT "(" region ")"
  private operation(word: (typeof OPERATORS)[number], frame: Frame, depth: number): Region {
    const readOperand = (): Region => this.region(frame, depth + 1).region;
    this.tokens.expect('(');
    const operands = [readOperand()];
    if (word === 'DIFFERENCE') operands.push({ kind: 'complement', of: readOperand() });
    else if (word !== 'NOT') while (this.tokens.peek() && this.tokens.peek() !== ')') operands.push(readOperand());
    this.tokens.expect(')');
    if (word === 'NOT') return { kind: 'complement', of: operands[0] };
    return word === 'UNION' ? unionOfPieces(withHoles(operands)) : { kind: 'intersection', parts: operands };
  }

  private shape(word: (typeof SHAPES)[number]): Region {
    const { tokens } = this;
    switch (word) {
      case 'ALLSKY':
        return WHOLE_SKY;
      case 'POSITION':
        return circleAbout(readDirection(tokens), 0);
      case 'CIRCLE':
        return circleAbout(readDirection(tokens), tokens.number('a radius of 0 or more degrees', 0));
      case 'BOX':
        return box(...readAngles(tokens), tokens.number('a width in degrees'), tokens.number('a height in degrees'));
      case 'ELLIPSE':
        return ellipse(
          ...readAngles(tokens),
          tokens.number('a semi-major axis in degrees'),
          tokens.number('a semi-minor axis in degrees'),
          tokens.number('a position angle in degrees'),
        );
      case 'POSITIONINTERVAL': {
        const [raMin, decMin] = readAngles(tokens);
        const [raMax, decMax] = readAngles(tokens);
        return range(raMin, raMax, decMin, decMax);
      }
      case 'CONVEX':
        return readConvex(tokens, this.sizeLimit);
      case 'POLYGON': {
        const corners = [];
        while (corners.length < 3 || tokens.atNumber())
          this.sizeLimit.checkCorners(corners.push(readDirection(tokens)));
        return polygonOfCorners(corners);
      }
    }
  }
}

function isOperator(word: string): word is (typeof OPERATORS)[number] {
  return OPERATORS.some((operator) => operator === word);
}

/** Each piece is a region and then its holes. */
function unionOfPieces(pieces: readonly Region[][]): Region {
  const operands = pieces.map((piece): Region =>
    piece.length === 1 ? piece[0] : { kind: 'intersection', parts: piece },
  );
  return operands.length === 1 ? operands[0] : { kind: 'union', parts: operands };
}

/**
 * ALMA writes a polygon with a hole as `Polygon ... Not (Polygon ...)` even within a UNION. Read to the letter that
 * is the whole sky, so a negated polygon whose corners lie in the polygon before it is taken as a hole.
 */
function withHoles(operands: readonly Region[]): Region[][] {
  const pieces: Region[][] = [];
  let beyond: ReturnType<typeof pointTest> | undefined;
  for (const operand of operands) {
    const piece = pieces.at(-1);
    if (piece?.[0].kind === 'polygon' && operand.kind === 'complement' && operand.of.kind === 'polygon') {
      const test = (beyond ??= pointTest(compilePredicate({ kind: 'complement', of: piece[0] })));
      if (!operand.of.corners.map(positionOf).some(({ ra, dec }) => test(ra, dec))) {
        piece.push(operand);
        continue;
      }
    }
    pieces.push([operand]);
    beyond = undefined;
  }
  return pieces;
}
