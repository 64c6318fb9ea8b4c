import { lowerThreadPriority } from '../formats/threads/pool.js';
import type { Settings } from '../gateway/settings.js';
import { packagePath } from '../package-root.js';
import type { RunningServer } from '../server/server.js';
import { favorLatency } from './tune-engine.js';

/** In this process. */
export async function startOneServer(settings: Settings, token: string): Promise<RunningServer> {
  lowerThreadPriority();
  // One request's stray failure must not end those of every other caller.
  const log = (await import('../server/log.js')).openLog(settings);
  process.on('unhandledRejection', (err) => log.error({ err }, 'A failure went unheard.'));
  return favorLatency(async () => (await import('../server/server.js')).startServer(settings, token));
}

/** In as many processes as the settings say. */
export async function startServers(settings: Settings, token: string): Promise<RunningServer> {
  if (settings.processes === 1) return startOneServer(settings, token);
  const { superviseServers } = await import('../server/processes/supervise.js');
  return superviseServers(packagePath('dist/src/cli/serve-process.js'), settings, token);
}
