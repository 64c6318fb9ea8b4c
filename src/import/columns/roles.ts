import type { Column } from '../../table/table.js';
import { candidatesOf, flagged, listed } from './candidates.js';
import type { ColumnFlags, Roles } from '../source/catalog-source.js';
import type { Notify } from '../../vocabulary.js';
import { chooseSigma, type ScaledColumn } from './error-columns.js';
import { guessId } from './id-column.js';
import { chooseMotion, type MotionColumns } from './motion-columns.js';
import { choosePosition, type PositionColumns } from './position-columns.js';
import type { FrameOf } from './position-frame.js';

/** The roles of a table's columns, with all that `readAstrometry` needs to convert their values. */
export interface ChosenRoles {
  /** Here the id may be a column of any scalar type. */
  readonly roles: Roles;
  readonly idGuessed: boolean;
  readonly position: PositionColumns;
  readonly sigma?: readonly ScaledColumn[] | number;
  readonly motion?: MotionColumns;
}

/**
 * Finds what the flags leave out by UCD, then by the usual names. `notify` is told what was chosen and what was left
 * unused. A position that is absent, ambiguous or in a frame that we do not convert is refused.
 */
export function chooseRoles(
  columns: readonly Column[],
  flags: ColumnFlags,
  { frameOf, notify = () => {} }: { frameOf?: FrameOf; notify?: Notify } = {},
): ChosenRoles {
  const all = candidatesOf(columns);
  const position = choosePosition(all, flags, frameOf, notify);
  const id = flags.id === undefined ? guessId(all) : flagged(all, 'id', flags.id);
  notify(id ? `Id: ${listed([id])}.` : 'No column looks like an id, so the rows are numbered from 1.');
  const sigma = chooseSigma(all, flags.sigma, notify);
  const motion = chooseMotion(all, flags, position, frameOf, notify);

  const roles: Roles = {
    ...(id && { id: id.name }),
    ra: position.lon.main.name,
    dec: position.lat.main.name,
    ...(sigma && { sigma: typeof sigma === 'number' ? sigma : sigma.map(({ from }) => from.name) }),
    ...(motion && {
      motion: {
        pmra: motion.pmra.from.name,
        pmdec: motion.pmdec.from.name,
        epoch: typeof motion.epoch === 'number' ? motion.epoch : motion.epoch.name,
      },
    }),
  };
  return { roles, idGuessed: id !== undefined && flags.id === undefined, position, sigma, motion };
}
