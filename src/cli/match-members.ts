import { existsSync, statSync } from 'node:fs';
import { badInput, quoted } from '../errors.js';
import type { Session } from '../federation/session.js';
import type { FileCatalogs } from '../gateway/file-catalogs.js';
import type { MemberArguments } from '../gateway/match.js';
import { listingHint, phrase } from '../vocabulary.js';
import { readWhereFlag } from './json-flags.js';

export const MEMBER_OPTIONS = [
  ['--role <role>', 'must, may or not (default must; the anchor is always must)'],
  ['--where <json>', 'a filter as in GraphQL, such as 2={"column":"mag","lt":15}'],
  ['--sigma <column|arcsec>', 'one-sigma positional error on each axis; a column only for a file'],
  ['--id <column>', "a file's ids"],
  ['--ra <column>', "a file's right ascension"],
  ['--dec <column>', "a file's declination"],
  ['--pmra <column>', "a file's proper motion in RA, with cos(dec)"],
  ['--pmdec <column>', "a file's proper motion in declination"],
  ['--from-epoch <column|year>', "the Julian year of a file's positions"],
] as const;

const FILE_ONLY = ['id', 'ra', 'dec', 'pmra', 'pmdec', 'fromEpoch'] as const;
type Flag = (typeof FILE_ONLY)[number] | 'role' | 'where' | 'sigma';

/** With a folder or an extension. */
const LOOKS_LIKE_PATH = /[/\\]|\.[a-z]\w{1,6}$/i;

export type MemberFlags = { readonly [flag in Flag]?: readonly string[] } & { readonly skipBadRows?: boolean };

/** The value of a flag for each member: its own, as `N=VALUE`, or else the one given for all. */
function perMember(values: readonly string[] = [], count: number): { own?: string; value?: string }[] {
  const members: { own?: string }[] = Array.from({ length: count }, () => ({}));
  let shared: string | undefined;
  for (const text of values) {
    const [, number, value] = /^(\d+)=(.*)$/s.exec(text) ?? [];
    if (number === undefined) shared = text;
    else if (members[Number(number) - 1]) members[Number(number) - 1].own = value;
    else throw badInput(`${quoted(text)} is for member ${number}, but the members are numbered from 1 to ${count}.`);
  }
  return members.map(({ own }) => ({ own, value: own ?? shared }));
}

/** A directory gives way to a catalog of its name, which was often imported from it. `./NAME` is then the directory. */
async function isPath(name: string, session: Session): Promise<boolean> {
  if (!existsSync(name)) return name === '-';
  return !statSync(name).isDirectory() || !(await session.findCatalog(name));
}

export async function readMembers(
  names: readonly string[],
  flags: MemberFlags,
  files: FileCatalogs,
  session: Session,
): Promise<MemberArguments[]> {
  const members: MemberArguments[] = [];
  for (const [k, name] of names.entries()) {
    const given = (flag: Flag): { own?: string; value?: string } => perMember(flags[flag], names.length)[k];
    const role = (k === 0 ? given('role').own : given('role').value)?.toUpperCase() ?? 'MUST';
    if (role !== 'MUST' && role !== 'MAY' && role !== 'NOT')
      throw badInput(`--role is must, may or not, not ${quoted(role)}.`);
    const sigma = given('sigma').value;
    const sigmaArcsec = sigma === undefined || Number.isNaN(Number(sigma)) ? undefined : Number(sigma);
    const sigmaColumn = sigmaArcsec === undefined ? sigma : undefined;
    const member = { role, sigmaArcsec, where: await readWhereFlag(given('where').value) } as const;
    if (await isPath(name, session)) {
      const [id, ra, dec, pmra, pmdec, epoch] = FILE_ONLY.map((flag) => given(flag).value);
      const columns = { id, ra, dec, pmra, pmdec, epoch, sigma: sigmaColumn };
      members.push({ ...member, catalog: () => files.open(name, columns, flags.skipBadRows ?? false) });
    } else if (sigmaColumn !== undefined || FILE_ONLY.some((flag) => given(flag).own !== undefined)) {
      throw badInput(`There is no file ${quoted(name)}, and a catalog's columns are chosen when it is imported.`);
    } else if (await session.findCatalog(name)) members.push({ ...member, catalog: name });
    else if (LOOKS_LIKE_PATH.test(name))
      throw badInput(`There is no file ${quoted(name)}, nor a catalog of that name.`);
    else throw badInput(phrase`There is no file or catalog named ${quoted(name)}.${listingHint('catalogs')}`);
  }
  return members;
}
