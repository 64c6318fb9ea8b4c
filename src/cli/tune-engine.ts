import { setFlagsFromString } from 'node:v8';

/**
 * For a command that moves millions of rows and serves nobody meanwhile. Its arrays set off dozens of full garbage
 * collections, which take a fifth less of its time when each is done at once rather than in steps.
 */
export function favorThroughput(): void {
  setFlagsFromString('--no-incremental-marking');
}

/** Starts a gateway with settings that together take a quarter off the time of a small query. */
export async function favorLatency<T>(start: () => Promise<T>): Promise<T> {
  // Otherwise graphql-js looks for a second copy of itself in every test of a type.
  process.env.NODE_ENV ??= 'production';
  const started = await start();
  // Node 20 has no quick optimising compiler, and would run a request's code unoptimised for tens of thousands of them.
  // Set any earlier, this would spend half a second on optimising code that runs only at the start.
  const isChosen = process.execArgv.some((flag) => flag.startsWith('--interrupt-budget='));
  if (process.versions.node.startsWith('20.') && !isChosen) setFlagsFromString('--interrupt-budget=2000');
  return started;
}
