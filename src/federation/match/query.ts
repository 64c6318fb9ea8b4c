import type { Catalog } from '../../catalog/catalog.js';
import { checkFilter, type FilterInput } from '../../catalog/check-filter.js';
import { inlineCatalog, type InlineRow } from '../../catalog/inline-catalog.js';
import { badInput, limitExceeded, quoted } from '../../errors.js';
import type { Find } from '../../match/criterion.js';
import type { Role } from '../../match/member.js';
import { isUsableSigma } from '../../match/statistics.js';
import type { Region } from '../../region/region.js';
import type { Filter } from '../../table/filter.js';
import type { Session } from '../session.js';
import { phrase, option, choice, memberName, say, type Message } from '../../vocabulary.js';
import { QueryContext } from '../../query-context.js';
import { hasErrors } from './layers.js';
import {
  checkCriterion,
  DEFAULT_FIND,
  rulesOf,
  selectionOf,
  type CriterionKind,
  type CriterionLimit,
} from './rules.js';

export interface CheckedMember {
  readonly catalog: Catalog;
  readonly role: Role;
  readonly filter?: Filter;
  /** Replaces the catalog's own errors. */
  readonly sigmaArcsec?: number;
}

/** A checked match. docs/cross-match.md says what its answer is, and `rulesOf` gives the objects that find it. */
export interface MatchQuery {
  readonly members: readonly CheckedMember[];
  readonly criterion: CriterionLimit;
  readonly find: Find;
  /** Selects the anchors. */
  readonly region?: Region;
  readonly epoch?: number;
  /** For the neighbors in one catalog, as both of two members under a radius: no point is paired with itself. */
  readonly distinct?: boolean;
}

/** A match as plain data: the schema's `CrossMatchInput`, with its region already read. */
export interface MatchInput {
  readonly members: readonly MemberInput[];
  readonly by: { readonly [kind in CriterionKind]?: number | null };
  readonly find?: Find;
  readonly region?: Region;
  readonly epoch?: number | null;
}

export interface MemberInput {
  /** A name, or a catalog that is already open, such as one read from a file. */
  readonly catalog?: string | Catalog | null;
  readonly rows?: readonly InlineRow[] | null;
  readonly role?: Role;
  readonly where?: FilterInput | null;
  readonly sigmaArcsec?: number | null;
}

export async function checkMatch(input: MatchInput, session: Session): Promise<MatchQuery> {
  const { maxMembers, maxInlineRows } = session.gateway.limits;
  const { find = DEFAULT_FIND, region } = input;
  const count = input.members.length;
  if (count < 2) throw badInput(`A match needs two or more members, not ${count}.`);
  if (count > maxMembers) throw limitExceeded(`A match may have ${maxMembers} members, not ${count}.`);
  const inline = input.members.reduce((sum, { rows }) => sum + (rows?.length ?? 0), 0);
  if (inline > maxInlineRows) {
    throw limitExceeded(
      `Only ${maxInlineRows} rows may be sent with a query, not ${inline}. Import them as a catalog.`,
    );
  }
  if ((input.members[0].role ?? 'MUST') !== 'MUST')
    throw badInput(phrase`${memberName(0)} is the anchor, so its role must be ${choice('MUST')}.`);
  selectionOf(find).checkRoles?.(input.members.map(({ role }) => role ?? 'MUST'));
  const epoch = input.epoch ?? undefined;
  if (epoch !== undefined && !Number.isFinite(epoch))
    throw badInput(phrase`${option('epoch')} must be a Julian year, not ${epoch}.`);
  const criterion = checkCriterion(input.by);
  const { needsErrors } = rulesOf({ criterion, find }).criterion;
  const errorsNeededBy = needsErrors ? criterion.kind : undefined;
  const members = await Promise.all(
    input.members.map((member, k) => checkMember(member, memberName(k), errorsNeededBy, session)),
  );
  if (epoch !== undefined) members.forEach(checkMotions);
  return { members, criterion, find, region, epoch };
}

/** Nothing bounds the search for a moving row of a remote whose extremes are not stated. */
function checkMotions({ catalog: { name, shape, isRemote } }: CheckedMember): void {
  if (!isRemote || !shape.roles.motion || shape.tiers.some(({ motion }) => motion)) return;
  const keys = `maxMotionMasPerYear${typeof shape.roles.motion.epoch === 'string' ? ' and epochRange' : ''}`;
  throw badInput(
    phrase`${option('epoch')}: how far the rows of the remote catalog ${quoted(name)} move is not known. Leave out ${option('epoch')}, or have its ${keys} stated in the config file.`,
  );
}

async function checkMember(
  input: MemberInput,
  what: Message,
  errorsNeededBy: CriterionKind | undefined,
  session: Session,
): Promise<CheckedMember> {
  if ((input.catalog == null) === (input.rows == null)) throw badInput(phrase`${what}: give either catalog or rows.`);
  const catalog =
    typeof input.catalog === 'string'
      ? await session.catalog(input.catalog)
      : (input.catalog ?? (await inlineCatalog(`${say(what)}.rows`, input.rows!, new QueryContext(session.signal))));
  const sigmaArcsec = input.sigmaArcsec ?? undefined;
  if (sigmaArcsec !== undefined && !isUsableSigma(sigmaArcsec)) {
    throw badInput(phrase`${what}: ${option('sigmaArcsec')} must be more than 0, not ${sigmaArcsec}.`);
  }
  const member = { catalog, role: input.role ?? 'MUST', sigmaArcsec };
  if (errorsNeededBy && catalog.shape.rowCount !== 0 && !hasErrors(member)) {
    const lack = catalog.isRemote
      ? phrase`the range of those of ${quoted(catalog.name)} is not known. Give the member a ${option('sigmaArcsec')}, or have its sigma and sigmaRangeArcsec stated in the config file`
      : phrase`${quoted(catalog.name)} has none. Give the member a ${option('sigmaArcsec')}, or a column of errors`;
    throw badInput(phrase`${what}: ${option(errorsNeededBy)} needs positional errors, and ${lack}.`);
  }
  const filter = checkFilter(input.where, catalog, session.gateway.limits.maxDepth);
  return { ...member, filter };
}
