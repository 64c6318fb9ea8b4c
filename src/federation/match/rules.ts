// From the names in a match's input to the objects that carry it out. A new kind gets a line in one of these tables.
import { badInput, quoted } from '../../errors.js';
import { bayesCriterion } from '../../match/criteria/bayes.js';
import { chiSquareCriterion } from '../../match/criteria/chi-square.js';
import { radiusCriterion } from '../../match/criteria/radius.js';
import type { Find } from '../../match/criterion.js';
import { CIRCULAR_ERRORS } from '../../match/error-models/circular.js';
import { KeepAll } from '../../match/keepers/all.js';
import { KeepBest } from '../../match/keepers/best.js';
import type { TupleRules } from '../../match/tuples/combinations.js';
import { checkArcsec } from '../limits.js';
import { phrase, option, type Message } from '../../vocabulary.js';
import type { MatchQuery } from './query.js';
import { ONE_TO_ONE } from './selections/one-to-one.js';
import { perAnchor } from './selections/per-anchor.js';
import type { MatchSelection } from './selections/selection.js';

const CRITERIA = {
  radiusArcsec: { make: radiusCriterion, check: checkArcsec },
  maxChiSquare: { make: chiSquareCriterion, check: finiteFrom(0) },
  minLog10Bayes: { make: bayesCriterion, check: finiteFrom(-Infinity) },
};

const SELECTIONS: Record<Find, MatchSelection> = {
  ALL: perAnchor(KeepAll),
  BEST: perAnchor(KeepBest),
  ONE_TO_ONE,
};

export const DEFAULT_FIND: Find = 'ALL';

export type CriterionKind = keyof typeof CRITERIA;

/** A criterion as plain data. */
export interface CriterionLimit {
  readonly kind: CriterionKind;
  readonly limit: number;
}

export interface MatchRules extends TupleRules {
  readonly selection: MatchSelection;
}

export function rulesOf({ criterion, find, distinct = false }: Omit<MatchQuery, 'members'>): MatchRules {
  return {
    criterion: CRITERIA[criterion.kind].make(criterion.limit),
    selection: selectionOf(find),
    errors: CIRCULAR_ERRORS,
    distinct,
  };
}

export function selectionOf(find: Find): MatchSelection {
  if (Object.hasOwn(SELECTIONS, find)) return SELECTIONS[find];
  throw badInput(
    phrase`${option('find')} must be one of ${Object.keys(SELECTIONS).join(', ')}, not ${quoted(String(find))}.`,
  );
}

export function checkCriterion(by: { readonly [kind in CriterionKind]?: number | null }): CriterionLimit {
  const given = Object.entries(by).filter(([, limit]) => limit != null) as [CriterionKind, number][];
  if (given.length !== 1 || !Object.hasOwn(CRITERIA, given[0][0])) {
    throw badInput((words) => {
      const names = Object.keys(CRITERIA).map((kind) => words.option(kind));
      return `Give exactly one of ${names.slice(0, -1).join(', ')} and ${names.at(-1)}.`;
    });
  }
  const [[kind, limit]] = given;
  CRITERIA[kind].check(limit, option(kind));
  return { kind, limit };
}

function finiteFrom(least: number): (limit: number, what: Message) => void {
  return (limit, what) => {
    if (!Number.isFinite(limit) || limit < least) throw badInput(phrase`${what} cannot be ${limit}.`);
  };
}
