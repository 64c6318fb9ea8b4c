import { compute } from '../catalog/compute/compute.js';
import { badInput, errorIn, SkygraphError } from '../errors.js';
import { checkArcsec } from '../federation/limits.js';
import type { Session } from '../federation/session.js';
import { RegionSizeLimit } from '../region/region-size-limit.js';
import type { Region } from '../region/region.js';
import { circle, ellipse, range } from '../region/shapes.js';
import { ARCSEC_PER_DEG } from '../sphere/angle.js';
import { QueryContext } from '../query-context.js';
import type { EllipseInput, RangeInput, RegionInput } from './inputs.js';
import { readStored } from './read-stored-regions.js';

export async function readRegion(input: RegionInput, session: Session): Promise<Region> {
  const { maxCorners, maxDepth } = session.gateway.limits;
  const limits = { maxCorners, maxDepth };
  const sizeLimit = new RegionSizeLimit(limits, (corners) => session.quota?.spendCorners(corners));
  const context = new QueryContext(session.signal);
  const stored = await readStored(input, sizeLimit, session);

  const read = async (input: RegionInput, depth: number): Promise<Region> => {
    // A list may hold thousands.
    await context.pause();
    sizeLimit.checkNesting(depth);
    if (input.stored) return stored.get(input.stored)!;
    if (input.union) return readList('union', input.union, depth + 1);
    if (input.intersection) return readList('intersection', input.intersection, depth + 1);
    if (input.complement) return { kind: 'complement', of: await read(input.complement, depth + 1) };
    if (input.inFrame)
      return compute(context, 'fromFrame', await read(input.inFrame.region, depth + 1), input.inFrame.frame);
    if (input.buffer) {
      const margin = degrees(input.buffer.arcsec, 'buffer.arcsec');
      return sizeLimit.spend(await compute(context, 'buffer', await read(input.buffer.region, depth + 1), margin));
    }
    if (input.polygon) {
      sizeLimit.checkCorners(input.polygon.length);
      return sizeLimit.spend(await compute(context, 'polygon', input.polygon));
    }
    if (input.moc != null) return sizeLimit.spend(await compute(context, 'parseMoc', input.moc));
    const text = input.text ?? input.stcs;
    if (text == null) return sizeLimit.spend(readShape(input));
    const { region, corners } = await compute(
      context,
      'parse',
      input.text == null ? 'stcs' : 'text',
      text,
      limits,
      depth,
    );
    sizeLimit.spendCorners(corners);
    return region;
  };

  /** Says which part was bad: a list may have thousands. */
  const readList = async (
    list: 'union' | 'intersection',
    inputs: readonly RegionInput[],
    depth: number,
  ): Promise<Region> => {
    const parts: Region[] = [];
    try {
      for (const part of inputs) parts.push(await read(part, depth));
    } catch (error) {
      const isBadInput = error instanceof SkygraphError && error.code === 'BAD_USER_INPUT';
      throw isBadInput ? errorIn(`${list}[${parts.length}]`, error) : error;
    }
    // Flattened, so that a stored union can be added to any number of times.
    return { kind: list, parts: parts.flatMap((part) => (part.kind === list ? part.parts : part)) };
  };

  return read(input, 0);
}

function readShape(input: RegionInput): Region {
  if (input.circle)
    return circle(input.circle.ra, input.circle.dec, degrees(input.circle.radiusArcsec, 'radiusArcsec'));
  if (input.range) {
    // GraphQL has filled in the defaults.
    const { raMin, raMax, decMin, decMax } = input.range as Required<RangeInput>;
    return range(raMin, raMax, decMin, decMax);
  }
  if (input.ellipse) {
    const {
      ra,
      dec,
      semiMajorArcsec: major,
      semiMinorArcsec: minor,
      positionAngle,
    } = input.ellipse as Required<EllipseInput>;
    if (minor > major) throw badInput(`semiMinorArcsec (${minor}) must not be more than semiMajorArcsec (${major}).`);
    return ellipse(ra, dec, degrees(major, 'semiMajorArcsec'), degrees(minor, 'semiMinorArcsec'), positionAngle);
  }
  throw badInput('A region must be given in exactly one of its forms.');
}

function degrees(arcsec: number, what: string): number {
  return checkArcsec(arcsec, what) / ARCSEC_PER_DEG;
}

/** Undefined, for the whole sky, when the argument was left out. */
export async function readWithin(input: RegionInput | null | undefined, session: Session): Promise<Region | undefined> {
  return input ? readRegion(input, session) : undefined;
}
