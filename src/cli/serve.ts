import { randomBytes } from 'node:crypto';
import type { Command } from 'commander';
import type { RunningServer } from '../server/server.js';
import { loadSettings, SETTING_NAMES, type Settings } from '../gateway/settings.js';
import { withExample, withSettings } from './options.js';
import { startServers } from './start-server.js';
import { onStopSignal } from './stop-signal.js';

/** Starts a gateway that runs until SIGINT or SIGTERM. A second signal ends it at once. */
export async function serve(settings: Settings): Promise<RunningServer> {
  const token = settings.token ?? randomBytes(24).toString('base64url');
  const server = await startServers(settings, token);
  if (settings.token === undefined)
    console.log(`The token for writes is ${token}. Set SKYGRAPH_TOKEN to choose your own.`);
  onStopSignal(server.close);
  return server;
}

export function addServe(program: Command): void {
  const command = program.command('serve').description('Serve the catalogs of every --db.');
  // The token is left out, because every user of the machine can read a process's arguments.
  withSettings(
    command,
    SETTING_NAMES.filter((name) => name !== 'token'),
  );
  withExample(
    command,
    'skygraph serve --db mysql://sky:secret@db1/sky --db mysql://sky:secret@db2/sky --redis redis://cache',
  );
  command.action(async (flags: object) => {
    const { url } = await serve(loadSettings(flags));
    console.log(`Skygraph is serving at ${url}`);
  });
}
