import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { SkygraphError } from '../errors.js';
import { packagePath } from '../package-root.js';
import { DatabaseError } from '../store/database.js';
import { say, type Vocabulary } from '../vocabulary.js';
import { addAttach } from './attach.js';
import { addDemo } from './demo.js';
import { addExport } from './export.js';
import { addImportRegions } from './import-regions.js';
import { addDrop } from './drop.js';
import { addImport } from './import.js';
import { addJobs } from './jobs.js';
import { addList } from './list.js';
import { addMatch } from './match.js';
import { addNeighbors } from './neighbors.js';
import { addSchema } from './schema.js';
import { addServe } from './serve.js';
import { addVerify } from './verify.js';
import { COMMAND_WORDS, MATCH_WORDS } from './words.js';
import { addWorker } from './worker.js';

export const EXIT = { failed: 1, badInput: 2, unavailable: 3 };

const COMMANDS = [
  addDemo,
  addServe,
  addWorker,
  addJobs,
  addImport,
  addImportRegions,
  addAttach,
  addList,
  addVerify,
  addDrop,
  addNeighbors,
  addMatch,
  addExport,
  addSchema,
];

export function makeProgram(): Command {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
  const program = new Command('skygraph')
    .description('Search and cross-match astronomical catalogs, across databases.')
    .version(version)
    .exitOverride()
    .showHelpAfterError('Add --help for the options and an example.')
    .addHelpText(
      'after',
      '\nExample:\n  skygraph demo\n\nExit codes: 0 done, 2 bad arguments or input, 3 a database or archive failed, 1 anything else.',
    );

  for (const add of COMMANDS) add(program);
  return program;
}

/** Runs one command, and gives its exit code. A server goes on after that. */
export async function runProgram(args: readonly string[]): Promise<number> {
  const program = makeProgram();
  try {
    await program.parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    return report(error, program.args[0] === 'match' ? MATCH_WORDS : COMMAND_WORDS);
  }
}

function report(error: unknown, words: Vocabulary): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.badInput;
  const isSystemError = error instanceof Error && 'syscall' in error;
  if (!(error instanceof SkygraphError || error instanceof DatabaseError || isSystemError)) {
    console.error(error);
    return EXIT.failed;
  }
  const message = error instanceof SkygraphError ? say(error.wording, words) : error.message;
  console.error(`skygraph: ${message}${error.cause instanceof Error ? ` (${error.cause.message})` : ''}`);
  if (!(error instanceof SkygraphError)) return isSystemError ? EXIT.failed : EXIT.unavailable;
  return error.code === 'CATALOG_UNAVAILABLE' || error.code === 'TIMEOUT' ? EXIT.unavailable : EXIT.badInput;
}
