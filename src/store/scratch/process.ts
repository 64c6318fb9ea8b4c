import { type ChildProcess, fork } from 'node:child_process';
import { limitExceeded, SkygraphError } from '../../errors.js';
import type { ScratchAnswer, ScratchReply, ScratchRequest } from './messages.js';

/**
 * The near end of a scratch process. It is a process rather than a thread because SQLite, as it is built for Node,
 * can be neither interrupted nor held to a size, and a process can be killed.
 */
export class ScratchProcess {
  /** As of its last answer. */
  residentBytes = 0;
  private ending?: { readonly reason: unknown };
  private readonly child: ChildProcess;
  private readonly waiting: { resolve(answer: ScratchAnswer): void; reject(reason: unknown): void }[] = [];

  /** `program` is a module that calls `serveScratch`. */
  constructor(program: string, maxBytes: number) {
    this.child = fork(program, [String(maxBytes)], {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      // Out of reach of a terminal's Ctrl-C, so that the gateway can finish its queries.
      detached: process.platform !== 'win32',
    });
    this.child.on('message', (reply: ScratchReply) => this.receive(reply));
    this.child.on('error', (error) => this.end(error));
    this.child.on('exit', (code, signal) => {
      const tooLarge = limitExceeded(
        `The query needs more than ${Math.round(maxBytes / 2 ** 20)} MB of working memory. Narrow it with a region, a comparison ` +
          'with a constant or fewer columns, or join by position.',
      );
      this.end(signal === 'SIGKILL' ? tooLarge : new Error(`The scratch process ended with ${signal ?? code}.`));
    });
  }

  get usable(): boolean {
    return !this.ending && this.waiting.length === 0;
  }

  ask(request: ScratchRequest): Promise<ScratchAnswer> {
    if (this.ending) return Promise.reject(this.ending.reason);
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      // A failure to send means that the process has gone, and its exit tells why.
      this.child.send(request, () => undefined);
    });
  }

  /** Stops it at once. Every request, now or later, fails with `reason`. */
  end(reason?: unknown): void {
    this.ending ??= { reason };
    this.child.kill('SIGKILL');
    for (const { reject } of this.waiting.splice(0)) reject(this.ending.reason);
  }

  private receive(reply: ScratchReply): void {
    if ('failure' in reply) {
      this.end(reply.code ? new SkygraphError(reply.code, reply.failure) : new Error(reply.failure));
    } else {
      this.residentBytes = reply.residentBytes;
      this.waiting.shift()?.resolve(reply);
    }
  }
}
