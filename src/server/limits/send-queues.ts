import { readFile } from 'node:fs/promises';
import type { Socket } from 'node:net';

/** The ports of a connection's two ends, and then its state and the bytes that its peer has yet to take, all in hex. */
const CONNECTION = /^ *\d+: \w+:(\w+) \w+:(\w+) \w+ (\w+):/gm;

/**
 * Gives a text for each socket that changes as its peer takes bytes from the kernel. The kernel buffers megabytes, and
 * asks Node for more only when a third have gone, so Node alone cannot tell a slow reader from none. Only Linux says.
 */
export async function readSendQueues(): Promise<(socket: Socket) => string> {
  const tables = await Promise.all(
    ['tcp', 'tcp6'].map((name) => readFile(`/proc/self/net/${name}`, 'latin1').catch(() => '')),
  );
  const queues = new Map<string, string>();
  for (const [, local, remote, bytes] of tables.join('').matchAll(CONNECTION)) {
    const ports = `${parseInt(local, 16)} ${parseInt(remote, 16)}`;
    queues.set(ports, (queues.get(ports) ?? '') + bytes);
  }
  return ({ localPort, remotePort }) => queues.get(`${localPort} ${remotePort}`) ?? '';
}
