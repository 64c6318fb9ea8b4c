import { quoted, SkygraphError } from '../../errors.js';
import type { Tier } from '../../match/tiers.js';
import type { CatalogShape } from '../../store/descriptor.js';
import { candidatesOf, isNumeric, named } from '../../import/columns/candidates.js';
import { guessId } from '../../import/columns/id-column.js';
import { chooseRoles, type ChosenRoles } from '../../import/columns/roles.js';
import type { RemoteConfig } from './config.js';
import { RemoteFailure, RowNumbers } from './failure.js';
import type { Reply } from './reply.js';

/** What a remote table is known to be. */
export interface Description {
  readonly name: string;
  readonly shape: CatalogShape;
  readonly chosen: ChosenRoles;
  /** The columns that give a row its id and its astrometry, which every request asks for. */
  readonly essential: readonly number[];
}

/** What DaCHS and VizieR call the distance from the centre of a cone. That centre is the gateway's, not the user's. */
const DISTANCE_COLUMN = '_r';

/** `rowNumbers` are the columns that only number the rows of a reply. They are left out. */
export function describeRemote(config: RemoteConfig, sample: Reply, rowNumbers: readonly string[]): Description {
  const { name } = config;
  const { frameOf } = sample;
  const leftOut = config.cone ? [...rowNumbers, DISTANCE_COLUMN] : rowNumbers;
  const columns = sample.columns.filter((column) => !leftOut.includes(column.name));
  if (rowNumbers.length > 0) {
    const all = candidatesOf(columns);
    if (!(config.id === undefined ? guessId(all) : named(all, config.id))) throw new RowNumbers(name, rowNumbers[0]);
  }
  let chosen: ChosenRoles;
  try {
    chosen = chooseRoles(columns, config, { frameOf });
  } catch (error) {
    if (!(error instanceof SkygraphError)) throw error;
    // A remote's keys have the plain names of the options.
    const why = error.message.replace(/\.$/, '');
    throw new RemoteFailure(name, `its entry in the config file does not fit its columns. ${why}`);
  }
  const { roles, position, sigma, motion } = chosen;
  const { lon, lat } = position;
  if (position.galactic || [lon, lat].some(({ main, factor, split }) => !isNumeric(main) || factor !== 1 || split)) {
    const pair = `${quoted(roles.ra)} and ${quoted(roles.dec)}`;
    throw new RemoteFailure(name, `${pair} are not ICRS degrees, so the config file must name its ra and dec`);
  }
  // Rows cannot be numbered as an import's are, because no two replies would agree on the numbers.
  const id = columns.findIndex((column) => column.name === roles.id);
  if (!['long', 'text'].includes(columns[id]?.type)) {
    throw new RemoteFailure(name, 'the config file must name its id, a column of unique integers or text');
  }
  const used = [
    lon.main,
    lat.main,
    position.equinox,
    ...(typeof sigma === 'object' ? sigma.map(({ from }) => from) : []),
    motion?.pmra.from,
    motion?.pmdec.from,
    typeof motion?.epoch === 'object' ? motion.epoch : undefined,
  ];
  const shape = {
    rowCount: null,
    columns,
    key: { id, ra: lon.main.index, dec: lat.main.index },
    roles,
    tierLimits: { sigma: Infinity, speed: Infinity },
    tiers: [statedTier(config, chosen)],
  };
  return { name, shape, chosen, essential: [...new Set([id, ...used.flatMap((each) => each?.index ?? [])])] };
}

/** Whether another column would be taken for the id, were it not for this one. */
export function hasOtherId({ shape }: Description): boolean {
  return guessId(candidatesOf(shape.columns.toSpliced(shape.key.id, 1))) !== undefined;
}

/** An extreme that is not stated is left out, and a match that needs it is refused. */
function statedTier(config: RemoteConfig, { sigma, motion }: ChosenRoles): Tier {
  const errors = typeof sigma === 'number' ? [sigma, sigma] : sigma && config.sigmaRangeArcsec;
  const epochs = typeof motion?.epoch === 'number' ? [motion.epoch, motion.epoch] : motion && config.epochRange;
  const maxSpeed = config.maxMotionMasPerYear;
  return {
    tier: 0,
    sigma: errors && { min: errors[0], max: errors[1] },
    motion: epochs && maxSpeed ? { maxSpeed, minEpoch: epochs[0], maxEpoch: epochs[1] } : undefined,
  };
}
