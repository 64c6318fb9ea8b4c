import type { OpenOptions, Skygraph } from './types.js';

/**
 * Opens a gateway in this process. It reads no SKYGRAPH_* variable, and connects to a database only when that is needed.
 * Without `db`, it uses the SQLite file that the commands do.
 */
export async function open(options: OpenOptions = {}): Promise<Skygraph> {
  const { openLibrary } = await import('./library.js');
  return openLibrary(options);
}
