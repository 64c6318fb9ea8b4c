import { setFlagsFromString } from 'node:v8';

/**
 * For a command that moves millions of rows and serves nobody meanwhile. Its arrays set off dozens of full garbage
 * collections, which take a fifth less of its time when each is done at once rather than in steps.
 */
export function favorThroughput(): void {
  setFlagsFromString('--no-incremental-marking');
}
