// One of the processes of `serve --processes`.
import cluster from 'node:cluster';
import { AggregatorRegistry, type Registry } from 'prom-client';
import { SkygraphError } from '../../errors.js';
import type { Settings } from '../../gateway/settings.js';
import { say, type Vocabulary } from '../../vocabulary.js';
import type { RunningServer } from '../server.js';
import type { FromServing, ToServing } from './messages.js';

function tell(message: FromServing): void {
  process.send!(message, undefined, undefined, () => undefined);
}

/** It ends when it is told to or signalled, once its requests have. It ends at once if the first process does. */
export function serveAsTold(
  start: (settings: Settings, token: string) => Promise<RunningServer>,
  words: Vocabulary,
): void {
  let serving: Promise<RunningServer | undefined> | undefined;
  let stopping: Promise<unknown> | undefined;
  const stop = (): void => {
    stopping ??= Promise.resolve(serving)
      .then((server) => server?.close())
      .finally(() => cluster.worker!.disconnect());
  };
  const fail = (error: NodeJS.ErrnoException): undefined => {
    const cause = error instanceof SkygraphError ? { message: say(error.wording, words), code: error.code } : {};
    tell({ type: 'failed', message: error.message, syscall: error.syscall, ...cause });
    stop();
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  process.on('message', (message: ToServing) => {
    if (message.type === 'stop') stop();
    if (message.type !== 'start' || stopping) return;
    serving = start(message.settings, message.token).then((server) => {
      tell({ type: 'listening', url: server.url });
      return server;
    }, fail);
  });
  tell({ type: 'loaded' });
}

/** Offers this process's metrics to the others, and gives what fetches the sums of them all. */
export function shareMetrics(registry: Registry): () => Promise<string> {
  // Making one has this process answer the first's requests.
  new AggregatorRegistry();
  AggregatorRegistry.setRegistries(registry);
  const waiting = new Map<number, (text?: string) => void>();
  let asked = 0;
  process.on('message', (message: ToServing) => {
    if (message.type !== 'metrics') return;
    waiting.get(message.number)?.(message.text);
    waiting.delete(message.number);
  });
  return () =>
    new Promise((resolve, reject) => {
      const silent = new SkygraphError('TIMEOUT', 'One of the processes did not give its metrics in time.');
      waiting.set(++asked, (text) => (text === undefined ? reject(silent) : resolve(text)));
      tell({ type: 'metrics', number: asked });
    });
}
