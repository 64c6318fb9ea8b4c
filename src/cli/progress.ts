import type { SingleBar } from 'cli-progress';
import { say, type Message, type Vocabulary } from '../vocabulary.js';
import { lazyPackage } from '../lazy-package.js';
import { COMMAND_WORDS } from './words.js';

const STEPS = 1000;

/** A progress bar on standard error, shown only on a terminal, with notices printed clear of it. */
export class Progress {
  private bar?: SingleBar;
  private phase?: string;

  constructor(private readonly words: Vocabulary) {}

  /** `share` runs from 0 to 1. */
  readonly update = (phase: string, share: number): void => {
    if (!process.stderr.isTTY) return;
    this.bar ??= new (lazyPackage('cli-progress').SingleBar)({
      format: '{phase} {bar} {percentage}% {duration_formatted}',
      stream: process.stderr,
      clearOnComplete: true,
      linewrap: true,
    });
    if (phase !== this.phase) {
      this.stop();
      this.bar.start(STEPS, 0, { phase });
      this.phase = phase;
    }
    this.bar.update(Math.floor(share * STEPS));
  };

  readonly notify = (message: Message): void => {
    this.stop();
    console.error(say(message, this.words));
  };

  stop(): void {
    if (this.phase !== undefined) this.bar!.stop();
    this.phase = undefined;
  }
}

export async function withProgress<T>(task: (progress: Progress) => Promise<T>, words = COMMAND_WORDS): Promise<T> {
  const progress = new Progress(words);
  try {
    return await task(progress);
  } finally {
    progress.stop();
  }
}
