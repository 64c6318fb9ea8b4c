import { fstatSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Socket } from 'node:net';

/** After a connection's two ends and its state: the bytes that its peer has yet to take, and five fields on, its inode. */
const CONNECTION = /^ *\d+: \S+ \S+ \w+ (\w+):\w+(?: +\S+){4} +(\d+)/gm;

/**
 * Gives a text for each socket that changes as its peer takes bytes from the kernel. The kernel buffers megabytes, and
 * asks Node for more only when a third have gone, so Node alone cannot tell a slow reader from none. Only Linux says.
 */
export async function readSendQueues(): Promise<(socket: Socket) => string> {
  const tables = await Promise.all(
    ['tcp', 'tcp6'].map((name) => readFile(`/proc/self/net/${name}`, 'latin1').catch(() => '')),
  );
  const queues = new Map<number, string>();
  for (const [, bytes, inode] of tables.join('').matchAll(CONNECTION)) queues.set(Number(inode), bytes);
  return (socket) => {
    const { fd = -1 } = (socket as { _handle?: { fd?: number } })._handle ?? {};
    return (queues.size > 0 && fd >= 0 && queues.get(fstatSync(fd).ino)) || '';
  };
}
