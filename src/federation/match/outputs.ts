import type { Position } from '../../sphere/position.js';
import type { Column } from '../../table/table.js';
import type { MatchFigures } from './figures.js';
import { hasErrors } from './layers.js';
import type { CheckedMember } from './query.js';

/** Gives one value of the match at `index`. */
type Figure<Value> = (figures: MatchFigures, index: number) => Value;

/** A column of doubles that a match works out. */
interface OutputColumn extends Pick<Column, 'name' | 'unit' | 'ucd' | 'description'> {
  readonly figure: Figure<number | null>;
}

/** Something that a match tells beyond its members' own columns. */
interface MatchOutput<Value> {
  /** Its value in a page. */
  readonly field: Figure<Value>;
  /** Its columns in a table. No name may end in a digit, as those of a member's own columns do. */
  columns(members: readonly CheckedMember[]): OutputColumn[];
}

const separationsArcsec: MatchOutput<(number | null)[]> = {
  field: (figures, index) => figures.members.map((_, member) => figures.separationArcsec(index, member)),
  columns: (members) =>
    [...members.keys()]
      .filter((member) => member > 0 && members[member].role !== 'NOT')
      .map((member) => ({
        name: `separation_${member + 1}_arcsec`,
        unit: 'arcsec',
        ucd: 'pos.angDistance',
        description: 'From the anchor',
        figure: (figures, index) => figures.separationArcsec(index, member),
      })),
};

const position: MatchOutput<Position> = {
  field: (figures, index) => figures.position(index),
  columns: () =>
    (['ra', 'dec'] as const).map((axis) => ({
      name: `match_${axis}`,
      unit: 'deg',
      ucd: `pos.eq.${axis};meta.main`,
      description: 'Best position, ICRS',
      figure: (figures, index) => figures.position(index)[axis],
    })),
};

/** A table has a statistic only if every member that can be present has errors. */
function statistic(column: OutputColumn): MatchOutput<number | null> {
  return {
    field: column.figure,
    columns: (members) => (members.every((member) => member.role === 'NOT' || hasErrors(member)) ? [column] : []),
  };
}

/** Every output, under the name of its field in a page, and in the order of its columns in a table. */
export const MATCH_OUTPUTS = {
  separationsArcsec,
  position,
  chiSquare: statistic({
    name: 'chi_square',
    ucd: 'stat.fit.chi2',
    figure: (figures, index) => figures.statistics(index)?.chiSquare ?? null,
  }),
  log10Bayes: statistic({
    name: 'log10_bayes',
    ucd: 'stat.likelihood',
    description: 'Logarithm of the Bayes factor',
    figure: (figures, index) => figures.statistics(index)?.log10Bayes ?? null,
  }),
};

export function outputColumns(members: readonly CheckedMember[]): OutputColumn[] {
  return Object.values(MATCH_OUTPUTS).flatMap((output) => output.columns(members));
}
