import { Option, type Command } from 'commander';
import { badInput } from '../errors.js';
import { FileCatalogs } from '../gateway/file-catalogs.js';
import { matchWarnings, openMatch, tableOfMatch, type MatchArguments } from '../gateway/match.js';
import { withSession } from './connect.js';
import { readWithinFlag, WITHIN_HELP } from './json-flags.js';
import { MEMBER_OPTIONS, readMembers, type MemberFlags } from './match-members.js';
import { finiteNumber, repeated, withExample, withSettings } from './options.js';
import { withProgress } from './progress.js';
import { favorThroughput } from './tune-engine.js';
import { MATCH_WORDS } from './words.js';
import { type OutputFlags, outputOf, withOutputFlags, writeResult } from './write-result.js';

interface MatchFlags extends MemberFlags, OutputFlags {
  readonly radiusArcsec?: number;
  readonly maxChiSquare?: number;
  readonly minLog10Bayes?: number;
  readonly find: string;
  readonly within?: string;
  readonly epoch?: number;
  readonly columns?: string;
}

export function addMatch(program: Command): void {
  const command = program
    .command('match')
    .description('Cross-match catalogs or files. The first member is the anchor.')
    .argument('<members...>', 'two or more files or catalog names')
    .option('--radius-arcsec <radius>', 'match points within this distance of the anchor', finiteNumber)
    .option('--max-chi-square <limit>', 'or by the chi-square of their positions', finiteNumber)
    .option('--min-log10-bayes <limit>', 'or by their Bayes factor', finiteNumber)
    .addOption(
      new Option('--find <which>', 'which matches to keep').choices(['all', 'best', 'one-to-one']).default('all'),
    )
    .option('--within <region>', `only the anchors in ${WITHIN_HELP}`)
    .option('--epoch <year>', 'move members with proper motions to this Julian year', finiteNumber)
    .option('--columns <names>', 'only these columns of the result, separated by commas')
    .option('--skip-bad-rows', "set aside a file's rows that cannot be read, rather than stop");
  withOutputFlags(command).optionsGroup('For one member, as N=VALUE with N counted from 1, or for all as VALUE:');
  for (const [flag, description] of MEMBER_OPTIONS) command.option(flag, description, repeated);
  command.optionsGroup('Settings:');
  withSettings(command, ['db']);
  withExample(
    command,
    'skygraph match gaia.fits 2mass.vot --radius-arcsec 1 --out pairs.fits',
    'skygraph match xmm sdss wise --max-chi-square 13.3 --role 3=may --sigma 2=0.1 --find best',
  );
  command.action(match);
}

async function match(names: string[], flags: MatchFlags): Promise<void> {
  const { radiusArcsec, maxChiSquare, minLog10Bayes, epoch } = flags;
  const by = { radiusArcsec, maxChiSquare, minLog10Bayes };
  if (Object.values(by).filter((limit) => limit !== undefined).length !== 1) {
    throw badInput('Give one of --radius-arcsec, --max-chi-square and --min-log10-bayes.');
  }
  const output = outputOf(flags);
  favorThroughput();
  const find = flags.find.toUpperCase().replaceAll('-', '_') as MatchArguments['find'];
  await withSession(flags, (session) =>
    withProgress(async (progress) => {
      const files = new FileCatalogs({ notify: progress.notify, onRead: (share) => progress.update('reading', share) });
      try {
        const within = await readWithinFlag(flags.within);
        const members = await readMembers(names, flags, files, session);
        const run = await openMatch(session, { members, by, find, within, epoch });
        matchWarnings(run).forEach(progress.notify);
        const table = tableOfMatch(run, { columns: flags.columns?.split(',') });
        progress.stop();
        const count = await writeResult(session.withNotices(table), output, () =>
          progress.update('matching', run.progress),
        );
        for (const { message } of table.notices!()) progress.notify(message);
        progress.notify(
          `Found ${count} ${count === 1 ? 'match' : 'matches'}${output.path ? `, written to ${output.path}` : ''}.`,
        );
      } finally {
        await files.close();
      }
    }, MATCH_WORDS),
  );
}
