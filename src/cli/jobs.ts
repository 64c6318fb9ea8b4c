import { InvalidArgumentError, Option, type Command } from 'commander';
import { badInput, quoted } from '../errors.js';
import { callerName, listJobs, purgeJobs } from '../gateway/list-and-purge-jobs.js';
import { SHOWN_ID_LENGTH } from '../jobs/jobs.js';
import { JOB_STATES, type ListedJob } from '../store/jobs/job-table.js';
import { printColumns } from './columns.js';
import { withSession } from './connect.js';
import { withExample, withSettings } from './options.js';

const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };

interface Flags {
  readonly state?: string[];
  /** In milliseconds. */
  readonly olderThan?: number;
  readonly anonymous?: boolean;
  readonly caller?: string;
  readonly all?: boolean;
}

export function addJobs(program: Command): void {
  const command = program
    .command('jobs')
    .description('List the jobs in the first --db, or purge them with their results.')
    .usage('[list|purge] [ids...] [options]')
    .argument('[action]', 'list, which is the default, or purge')
    .argument('[ids...]', `only these jobs; the ${SHOWN_ID_LENGTH} characters that a log shows are enough`)
    .addOption(new Option('--state <states>', `only these of ${JOB_STATES.join(', ')}`).argParser(states))
    .option('--older-than <age>', 'only those asked for longer ago than this, as 90s, 30m, 12h or 7d', age)
    .option('--anonymous', 'only those made without the token')
    .option('--caller <number>', 'only those of this anonymous caller, as the list numbers them')
    .option('--all', 'purge QUEUED and RUNNING jobs too, which are otherwise spared unless named by id or --state');
  withSettings(command, ['db']);
  withExample(command, 'skygraph jobs --state queued,running', 'skygraph jobs purge --anonymous --older-than 1h');
  command.action((action: string = 'list', ids: string[], flags: Flags) => {
    if (action !== 'list' && action !== 'purge') throw badInput(`The action is list or purge, not ${quoted(action)}.`);
    const { state, olderThan, anonymous, caller, all } = flags;
    if (action === 'purge' && !(ids[0] ?? state ?? olderThan?.toString() ?? anonymous ?? caller ?? all))
      throw badInput('Say which jobs to purge: by id, --state, --older-than, --anonymous or --caller, or give --all.');
    const filter = { ids, states: state, olderThanMs: olderThan, anonymous, caller, all };
    return withSession(flags, async (session) => {
      if (action === 'list') return print(await listJobs(session, filter));
      const { purged, spared } = await purgeJobs(session, filter);
      console.log(`Purged ${purged} ${purged === 1 ? 'job' : 'jobs'}.`);
      if (spared > 0) console.log(`Spared ${spared} under way, which --all would purge too.`);
    });
  });
}

function states(text: string, earlier: string[] = []): string[] {
  const given = text.toUpperCase().split(',');
  if (given.every((name) => JOB_STATES.some((state) => state === name))) return [...earlier, ...given];
  throw new InvalidArgumentError(`It must be some of ${JOB_STATES.join(', ')}, with commas between.`);
}

function age(text: string): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?)([smhd])$/.exec(text) ?? [];
  if (!unit) throw new InvalidArgumentError('It must be a number and a unit, as 90s, 30m, 12h or 7d.');
  return 1000 * Number(count) * UNIT_SECONDS[unit];
}

function print(jobs: readonly ListedJob[]): void {
  const time = (milliseconds: number): string => new Date(milliseconds).toISOString().replace(/\.\d+/, '');
  const lines = [['ID', 'KIND', 'STATE', 'CALLER', 'CREATED', 'EXPIRES', 'PARTS', 'ROWS', 'BYTES']];
  for (const job of jobs) {
    const { id, kind, state, created, expires, partsDone, partCount, rowCount, bytes } = job;
    const sizes = [`${partsDone}/${partCount}`, String(rowCount), String(bytes)];
    lines.push([id, kind, state, callerName(job), time(created), time(expires), ...sizes]);
  }
  printColumns(lines);
}
