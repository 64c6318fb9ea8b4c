// Processes that run one command after another. Most of what a short command or a test's gateway costs is the loading
// and compiling of its code, which these do once.
import { fork, type ChildProcess } from 'node:child_process';
import { packagePath } from '../../src/package-root.js';
import { forWholeRun, own } from './servers.js';

const END_MARK = '\0end of command ';
const ENDING = new RegExp(`${END_MARK}(\\d+)\\n$`);

/** A server would optimise its code early, which pays only over more requests than a test sends. */
const V8_FLAGS = ['--interrupt-budget=135168', '--no-flush-bytecode', '--min-semi-space-size=16'];

/** A server sets V8's flags one way and an import another, so the two do not share processes. */
const idle = forWholeRun('idle processes', () => ({ servers: [] as ChildProcess[], commands: [] as ChildProcess[] }));

/** The status of a command that a signal ended. */
export const KILLED = -1;

export interface Outcome {
  status: number;
  stdout: string;
  stderr: string;
}

export interface Run {
  process: ChildProcess;
  /** Its code has been loaded. */
  begun: Promise<unknown>;
  ended: Promise<Outcome>;
  hasEnded(): boolean;
  /** Everything that it has printed. */
  output(): string;
  /** `kill -9`. */
  kill(): Promise<void>;
  /** Stops a server as SIGTERM does, and gives its status. Its process is kept, unless that takes over `patienceMs`. */
  stop(patienceMs?: number): Promise<number>;
}

export function runCommand(args: string[], cwd: string, variables: object): Run {
  const pool = ['serve', 'worker', 'demo'].includes(args[0]) ? idle.servers : idle.commands;
  const child =
    pool.pop() ?? own(fork(packagePath('test/support/reused-main.js'), { execArgv: V8_FLAGS, silent: true }));
  const printed = { stdout: '', stderr: '' };
  let output = '';
  let hasEnded = false;
  let isKilled = false;
  const ended = new Promise<Outcome>((resolve) => {
    const statuses: number[] = [];
    const end = (status: number) => {
      hasEnded = true;
      child.removeAllListeners('close');
      for (const stream of [child.stdout!, child.stderr!]) stream.removeAllListeners('data');
      resolve({ status, stdout: printed.stdout.replace(ENDING, ''), stderr: printed.stderr.replace(ENDING, '') });
    };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name]!.setEncoding('utf8').on('data', (text: string) => {
        printed[name] += text;
        output += text;
        const ending = text.endsWith('\n') && ENDING.exec(printed[name].slice(-40));
        if (!ending || statuses.push(Number(ending[1])) < 2) return;
        end(statuses[0]);
        if (!isKilled) pool.push(child);
      });
    }
    child.once('close', (code) => end(code ?? KILLED));
  });
  const begun = Promise.race([ended, new Promise((resolve) => child.once('message', resolve))]);
  child.send({ args, cwd, env: { ...process.env, ...variables }, endMark: END_MARK });

  const kill = async () => {
    if (!hasEnded) isKilled = child.kill('SIGKILL');
    await ended;
  };
  const stop = async (patienceMs = 60_000) => {
    if (!hasEnded) child.send({ stop: true }, () => {});
    const timer = setTimeout(kill, patienceMs);
    return (await ended.finally(() => clearTimeout(timer))).status;
  };
  return { process: child, begun, ended, hasEnded: () => hasEnded, output: () => output, kill, stop };
}
