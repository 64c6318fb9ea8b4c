import type { Catalog } from '../../catalog/catalog.js';
import { checkFilter, type FilterInput } from '../../catalog/check-filter.js';
import { inlineCatalog, type InlineRow } from '../../catalog/inline-catalog.js';
import { badInput, limitExceeded, quoted } from '../../errors.js';
import type { Criterion, Find, Role } from '../../match/criterion.js';
import { isUsableSigma } from '../../match/statistics.js';
import type { Region } from '../../region/region.js';
import type { Filter } from '../../table/filter.js';
import { checkArcsec } from '../limits.js';
import type { Session } from '../session.js';

export interface Member {
  readonly catalog: Catalog;
  readonly role: Role;
  readonly filter?: Filter;
  /** In place of the catalog's own errors. */
  readonly sigmaArcsec?: number;
}

/** A checked match. docs/cross-match.md says what its answer is. */
export interface MatchQuery {
  readonly members: readonly Member[];
  readonly criterion: Criterion;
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
  readonly by: { readonly [kind in Criterion['kind']]?: number | null };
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
  const { find = 'ALL', region } = input;
  const count = input.members.length;
  if (count < 2) throw badInput(`members: a match needs two or more, not ${count}.`);
  if (count > maxMembers) throw limitExceeded(`members: a match may have ${maxMembers}, not ${count}.`);
  const inline = input.members.reduce((sum, { rows }) => sum + (rows?.length ?? 0), 0);
  if (inline > maxInlineRows) {
    throw limitExceeded(
      `members: ${maxInlineRows} rows may be sent with a query, not ${inline}. Import them as a catalog.`,
    );
  }
  if ((input.members[0].role ?? 'MUST') !== 'MUST')
    throw badInput('members[0] is the anchor, so its role must be MUST.');
  if (find === 'ONE_TO_ONE' && (count !== 2 || input.members[1].role === 'NOT')) {
    throw badInput('find: ONE_TO_ONE pairs exactly two members, neither of them NOT. Use BEST or ALL.');
  }
  const epoch = input.epoch ?? undefined;
  if (epoch !== undefined && !Number.isFinite(epoch)) throw badInput(`epoch must be a Julian year, not ${epoch}.`);
  const criterion = checkCriterion(input.by);
  const members = await Promise.all(
    input.members.map((member, k) => checkMember(member, `members[${k}]`, criterion, session)),
  );
  if (epoch !== undefined) members.forEach(checkMotions);
  return { members, criterion, find, region, epoch };
}

/** Nothing bounds the search for a moving row of a remote whose extremes are not stated. */
function checkMotions({ catalog: { name, shape, isRemote } }: Member): void {
  if (!isRemote || !shape.roles.motion || shape.tiers.some(({ motion }) => motion)) return;
  const keys = `maxMotionMasPerYear${typeof shape.roles.motion.epoch === 'string' ? ' and epochRange' : ''}`;
  throw badInput(
    `epoch: how far the rows of the remote catalog ${quoted(name)} move is not known. Leave out epoch, or have its ${keys} stated in the config file.`,
  );
}

function checkCriterion(by: MatchInput['by']): Criterion {
  const given = Object.entries(by).filter(([, limit]) => limit != null) as [Criterion['kind'], number][];
  if (given.length !== 1) throw badInput('by: give exactly one of radiusArcsec, maxChiSquare and minLog10Bayes.');
  const [[kind, limit]] = given;
  if (kind === 'radiusArcsec') checkArcsec(limit, kind);
  if (!Number.isFinite(limit) || (kind === 'maxChiSquare' && limit < 0)) throw badInput(`${kind} cannot be ${limit}.`);
  return { kind, limit };
}

async function checkMember(input: MemberInput, what: string, { kind }: Criterion, session: Session): Promise<Member> {
  if ((input.catalog == null) === (input.rows == null)) throw badInput(`${what}: give either catalog or rows.`);
  const catalog =
    typeof input.catalog === 'string'
      ? await session.catalog(input.catalog)
      : (input.catalog ?? (await inlineCatalog(`${what}.rows`, input.rows!)));
  const sigmaArcsec = input.sigmaArcsec ?? undefined;
  if (sigmaArcsec !== undefined && !isUsableSigma(sigmaArcsec)) {
    throw badInput(`${what}: sigmaArcsec must be more than 0, not ${sigmaArcsec}.`);
  }
  const { tiers, rowCount } = catalog.shape;
  if (kind !== 'radiusArcsec' && sigmaArcsec === undefined && rowCount !== 0 && !tiers.some(({ sigma }) => sigma)) {
    const lack = catalog.isRemote
      ? `the range of those of ${quoted(catalog.name)} is not known. Give the member a sigmaArcsec, or have its sigma and sigmaRangeArcsec stated in the config file`
      : `${quoted(catalog.name)} has none. Give the member a sigmaArcsec, or import it with --sigma`;
    throw badInput(`${what}: ${kind} needs positional errors, and ${lack}.`);
  }
  const filter = checkFilter(input.where, catalog, session.gateway.limits.maxDepth);
  return { catalog, role: input.role ?? 'MUST', filter, sigmaArcsec };
}
