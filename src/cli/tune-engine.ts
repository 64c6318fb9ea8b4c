import { setFlagsFromString } from 'node:v8';

/**
 * For a command that moves millions of rows and serves nobody meanwhile. Its arrays set off dozens of full garbage
 * collections, which take a fifth less of its time when each is done at once rather than in steps.
 */
export function favorThroughput(): void {
  setFlagsFromString('--no-incremental-marking');
}

/** For a gateway, before it loads its server. Together these take a quarter off the time of a small query. */
export function favorLatency(): void {
  // Otherwise graphql-js looks for a second copy of itself in every test of a type.
  process.env.NODE_ENV ??= 'production';
  // Node 20 has no quick optimising compiler, and would run a request's code unoptimised for tens of thousands of them.
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=2000');
}
