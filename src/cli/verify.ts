import type { Command } from 'commander';
import { CatalogChanged } from '../catalog/catalog.js';
import { SkygraphError } from '../errors.js';
import type { Session } from '../federation/session.js';
import { verifyStored, type Verdict } from '../gateway/verify.js';
import { Damage } from '../store/recorded-counts.js';
import { withSession } from './connect.js';
import { withExample, withSettings } from './options.js';

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('Read all that is stored, and fail if any of it is lost or damaged.')
    .argument('[catalog]', 'only this catalog (default: every catalog and region collection of every --db)');
  withSettings(command, ['db']);
  withExample(command, 'skygraph verify --db mysql://sky:secret@localhost/sky');
  command.action((name: string | undefined, flags: object) => withSession(flags, (session) => verify(name, session)));
}

async function verify(wanted: string | undefined, session: Session): Promise<void> {
  let checked = 0;
  let failed = 0;
  for await (const verdict of verifyStored(session, wanted)) {
    const { kind, name, database, failure } = verdict;
    const subject = kind === 'catalog' ? name : `The collection ${name}`;
    console.log(`${subject} in ${database.label}: ${failure ? faultText(failure) : wholeText(verdict)}`);
    checked++;
    if (failure) failed++;
  }
  if (failed > 0) throw new SkygraphError('CATALOG_UNAVAILABLE', `${failed} of ${checked} failed the check.`);
}

function wholeText({ kind, count, unindexedRows }: Verdict): string {
  const unindexed = unindexedRows ? ` Its table has ${unindexedRows} that are not indexed.` : '';
  return `whole, with ${count} ${kind === 'catalog' ? 'rows' : 'regions'}.${unindexed}`;
}

function faultText(error: SkygraphError): string {
  if (error instanceof Damage) return `DAMAGED: ${error.finding}.`;
  if (error instanceof CatalogChanged) return 'DAMAGED: a table is missing, unless it was replaced just now.';
  return `FAILED: ${error.cause instanceof Error ? `${error.message} (${error.cause.message})` : error.message}`;
}
