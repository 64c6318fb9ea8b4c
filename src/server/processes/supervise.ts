// Several gateways on one port. This process serves nothing itself: it hands out connections, and replaces any that dies.
import cluster, { type Worker } from 'node:cluster';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { AggregatorRegistry } from 'prom-client';
import { SkygraphError } from '../../errors.js';
import type { Settings } from '../../gateway/settings.js';
import { openLog } from '../log.js';
import type { RunningServer } from '../server.js';
import type { FromServing, ToServing } from './messages.js';

const RESTART_MS = 1000;

/** `program` runs `serveAsTold`. */
export async function superviseServers(program: string, settings: Settings, token: string): Promise<RunningServer> {
  cluster.setupPrimary({ exec: program, args: [], serialization: 'advanced' });
  const log = openLog(settings);
  const metrics = new AggregatorRegistry();
  const running = new Set<Worker>();
  let closing = false;

  /** Gives its URL once it listens. */
  function start(): Promise<string> {
    const worker = cluster.fork();
    // One that has just died cannot be told anything.
    const tell = (message: ToServing): void => void worker.send(message, () => undefined);
    running.add(worker);
    return new Promise((resolve, reject) => {
      let listened = false;
      worker.on('message', (message: FromServing) => {
        if (message.type === 'loaded') tell(closing ? { type: 'stop' } : { type: 'start', settings, token });
        else if (message.type === 'failed') reject(failureOf(message));
        else if (message.type === 'metrics') {
          const answer = (text?: string): void => tell({ type: 'metrics', number: message.number, text });
          metrics.clusterMetrics().then(answer, () => answer());
        } else if (message.type === 'listening') {
          listened = true;
          resolve(message.url);
        }
      });
      worker.on('error', reject).once('exit', (status, signal) => {
        running.delete(worker);
        const how = `Process ${worker.process.pid} ended with ${signal ?? `status ${status}`}.`;
        if (!listened) return reject(new Error(how));
        if (closing) return;
        log.error(`${how} Another takes its place.`);
        void replace();
      });
    });
  }

  async function replace(): Promise<void> {
    while (!closing) {
      try {
        return void (await start());
      } catch (error) {
        if (!closing) log.error({ err: error }, 'A process could not start.');
        await sleep(RESTART_MS);
      }
    }
  }

  async function close(): Promise<void> {
    closing = true;
    const ends = [...running].map((worker) => once(worker, 'exit').catch(() => undefined));
    for (const worker of running) worker.send({ type: 'stop' } satisfies ToServing, () => undefined);
    await Promise.all(ends);
  }

  try {
    // The first starts alone, so that what would stop them all is said once.
    const url = await start();
    await Promise.all(Array.from({ length: settings.processes - 1 }, start));
    return { url, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function failureOf({ message, code, syscall }: Extract<FromServing, { type: 'failed' }>): Error {
  return code ? new SkygraphError(code, message) : Object.assign(new Error(message), syscall && { syscall });
}
