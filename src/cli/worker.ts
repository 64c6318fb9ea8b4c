import type { Command } from 'commander';
import { badInput } from '../errors.js';
import { openGateway } from '../gateway/open-gateway.js';
import { loadSettings } from '../gateway/settings.js';
import { NewerFormatError } from '../store/format.js';
import { withExample, withSettings } from './options.js';
import { onStopSignal } from './stop-signal.js';

export function addWorker(program: Command): void {
  const command = program
    .command('worker')
    .description('Run the jobs of the gateways that have the same --db and --redis.');
  withSettings(command, ['db', 'poolSize', 'redis', 'logLevel', 'jobConcurrency', 'jobLeaseSeconds']);
  withExample(
    command,
    'skygraph worker --db mysql://sky:secret@db1/sky --db mysql://sky:secret@db2/sky --redis redis://cache',
  );
  command.action(async (flags: object) => {
    const settings = loadSettings(flags);
    if (settings.jobConcurrency === 0) throw badInput('A worker needs a --job-concurrency of 1 or more.');
    const [{ openLog }, { runJobs }] = await Promise.all([import('../server/log.js'), import('../server/run-jobs.js')]);
    const log = openLog(settings);
    const gateway = await openGateway(settings, (message) => log.warn(message));
    const newer = (await gateway.registry.listDatabases()).find(({ error }) => error instanceof NewerFormatError);
    if (newer) {
      await gateway.close();
      throw newer.error;
    }
    const runner = await runJobs(gateway, log);
    onStopSignal(() => runner.close().then(gateway.close));
    console.log('Skygraph is waiting for jobs.');
  });
}
