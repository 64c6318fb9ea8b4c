import type { JobKind } from '../jobs/kind.js';
import { matchJob } from '../jobs/match-job.js';
import { JobRunner, type RunnerLog } from '../jobs/runner.js';
import { searchJob } from '../jobs/search-job.js';
import { tapJob } from '../vo/tap/job.js';
import type { OpenGateway } from '../gateway/open-gateway.js';

/** Runs every kind of job, in a gateway and a worker alike. Close it before the gateway. */
export async function runJobs(gateway: OpenGateway, log: RunnerLog): Promise<Pick<JobRunner, 'close'>> {
  const kinds: JobKind[] = [matchJob, searchJob, tapJob];
  const runner = new JobRunner(gateway, kinds, log);
  const { redis, settings } = gateway;
  await runner.start(redis && { url: settings.redis!, onRefusal: (error) => redis.refusals.add('queue', error) });
  return runner;
}
