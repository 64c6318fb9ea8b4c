import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/**
 * Has a closing server end each connection as soon as its last answer is sent. Node's own way cuts off an answer that
 * is written but not yet sent, and waits for connections that are kept alive or have asked nothing.
 */
export function drainOnClose(server: Server): void {
  const unanswered = new Map<Socket, Set<ServerResponse>>();
  let closing = false;
  const endIfAnswered = (socket: Socket): void => {
    if (closing && unanswered.get(socket)?.size === 0) socket.destroySoon();
  };
  server.on('connection', (socket: Socket) => {
    const responses = new Set<ServerResponse>();
    unanswered.set(socket, responses);
    socket.once('close', () => {
      unanswered.delete(socket);
      // Node never closes the answer to a pipelined request that waits behind another, so it would keep its places.
      for (const response of responses) if (!response.socket && !response.writableFinished) response.emit('close');
    });
  });
  server.prependListener('request', ({ socket }: IncomingMessage, response: ServerResponse) => {
    unanswered.get(socket)?.add(response);
    response.once('close', () => {
      unanswered.get(socket)?.delete(response);
      endIfAnswered(socket);
    });
  });
  // `close` calls this.
  server.closeIdleConnections = () => {
    closing = true;
    for (const socket of unanswered.keys()) endIfAnswered(socket);
  };
}
