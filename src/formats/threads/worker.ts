// The far end of `runInThread`.
import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { SkygraphError, type ErrorCode } from '../../errors.js';
import { lowerThisThread } from '../../priority.js';
import { buffersOf, runHere, type Input, type TaskName } from './tasks.js';

export interface Order {
  readonly name: TaskName;
  readonly input: Input<TaskName>;
}

export type Outcome = { readonly output: object } | { readonly code: ErrorCode; readonly message: string };

if ((workerData as { givesWay: boolean }).givesWay) lowerThisThread();

export default async function run({ name, input }: Order): Promise<unknown> {
  try {
    const output = await runHere(name, input);
    return move({ [transferableSymbol]: buffersOf(output), [valueSymbol]: { output } satisfies Outcome });
  } catch (error) {
    if (error instanceof SkygraphError) return { code: error.code, message: error.message } satisfies Outcome;
    throw error;
  }
}
