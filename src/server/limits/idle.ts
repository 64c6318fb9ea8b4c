import type { IncomingMessage, Server } from 'node:http';
import type { Socket } from 'node:net';
import { readSendQueues } from './send-queues.js';

/** Once the server is closing. Docker waits 10 s for a process to stop. */
const CLOSING_IDLE_MS = 5000;
/** Node no longer times a request once the server is closing, so less than this is then no progress. */
const CLOSING_STEP_BYTES = 2 ** 14;
const REQUEST_TIMEOUT = 'HTTP/1.1 408 Request Timeout\r\nConnection: close\r\nContent-Length: 0\r\n\r\n';

interface Watch {
  /** The latest, which alone can be unfinished. */
  request?: IncomingMessage;
  /** The socket's `bytesWritten` when that request began. */
  writtenBefore: number;
  progress?: string;
  /** Counted in looks, so that a stall of this process is not held against a caller. */
  idleMs: number;
}

const cut = new WeakSet<Socket>();

export function wasCutAsIdle(socket: Socket): boolean {
  return cut.has(socket);
}

/** Ends each connection whose caller leaves an answer unread, or a request unfinished, for `idleSeconds`. */
export function cutIdleCallers(server: Server, idleSeconds: number): void {
  const watches = new Map<Socket, Watch>();
  const lookMs = Math.min(1000, 250 * idleSeconds);
  let queueOf: (socket: Socket) => string = () => '';
  server.on('connection', (socket: Socket) => {
    watches.set(socket, { writtenBefore: 0, idleMs: 0 });
    socket.once('close', () => watches.delete(socket));
  });
  server.prependListener('request', (request: IncomingMessage) => {
    const watch = watches.get(request.socket);
    if (watch) Object.assign(watch, { request, writtenBefore: request.socket.bytesWritten });
  });

  async function look(): Promise<void> {
    const closing = !server.listening;
    const limitMs = Math.min(1000 * idleSeconds, closing ? CLOSING_IDLE_MS : Infinity);
    const blocked = [...watches].some(([socket, { idleMs }]) => socket.writableLength > 0 && idleMs > 0);
    if (blocked) queueOf = await readSendQueues();
    for (const [socket, watch] of watches) {
      let progress: string | undefined;
      if (socket.writableLength > 0) progress = `${sentSoFar(socket)} ${queueOf(socket)}`;
      else if (!watch.request?.complete && !socket.isPaused())
        progress = String(Math.floor(socket.bytesRead / (closing ? CLOSING_STEP_BYTES : 1)));
      watch.idleMs = progress !== undefined && progress === watch.progress ? watch.idleMs + lookMs : 0;
      watch.progress = progress;
      if (watch.idleMs >= limitMs) end(socket, watch);
    }
    timer.refresh();
  }
  const timer = setTimeout(() => void look(), lookMs).unref();
  server.once('close', () => clearTimeout(timer));
}

/** The handle's count is the only sign that a part of one large write has gone. */
function sentSoFar(socket: Socket): string {
  const { _handle: handle } = socket as { _handle?: { writeQueueSize?: number } };
  return `${socket.bytesWritten - socket.writableLength} ${handle?.writeQueueSize}`;
}

/** An answer that has begun is reset, so that no client takes a part of it for the whole. */
function end(socket: Socket, { request, writtenBefore }: Watch): void {
  cut.add(socket);
  if (socket.writableLength > 0 || socket.bytesWritten > writtenBefore) return void socket.resetAndDestroy();
  if (request && socket.writable) socket.write(REQUEST_TIMEOUT);
  socket.destroy();
}
