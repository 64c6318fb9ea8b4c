// A server on loopback that stands between a gateway and an archive, and misbehaves on demand.
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { afterFile } from '../../support/stack.js';

export interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  body: string;
  /** The archive's own reply. */
  forward(): Promise<string>;
}

/** The text that it gives is sent as the reply. If it gives none, it has dealt with the response itself. */
export type Behaviour = (exchange: Exchange) => Promise<string | void> | string | void;

export async function startProxy(archive = '') {
  const proxy = {
    url: '',
    behaviour: (({ forward }) => forward()) as Behaviour,
    requests: [] as { at: number; url: string; body: string; authorization?: string }[],
    open: 0,
    mostOpen: 0,
  };
  const server = createServer(async (request, response) => {
    proxy.mostOpen = Math.max(proxy.mostOpen, ++proxy.open);
    response.on('close', () => proxy.open--);
    try {
      const { method, url = '', headers } = request;
      const body = (await buffer(request)).toString();
      proxy.requests.push({ at: Date.now(), url, body, authorization: headers.authorization });
      const post = method === 'POST' ? { method, body, headers: { 'content-type': headers['content-type']! } } : {};
      const forward = async () => (await fetch(archive + url, post)).text();
      const text = await proxy.behaviour({ request, response, body, forward });
      if (text !== undefined) response.end(text);
    } catch {
      response.destroy();
    }
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  afterFile(() => server.close().closeAllConnections());
  proxy.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return proxy;
}

/** The ways in which services refuse. */
export const REFUSALS: Record<string, Behaviour> = {
  'status 400': ({ response }) => void response.writeHead(400).end('No.'),
  'status 500': ({ response }) => void response.writeHead(500).end('No.'),
  'an error in a VOTable': () =>
    '<VOTABLE><RESOURCE><INFO name="QUERY_STATUS" value="ERROR">No.</INFO></RESOURCE></VOTABLE>',
};

/** The radius of a request for one cone, by either protocol. */
export function radiusArcsecOf({ url, body }: { url: string; body: string }): number {
  const query = new URLSearchParams(body).get('QUERY') ?? url;
  return 3600 * Number(/(?:SR=|CIRCLE\(.*, )([\d.]+)/.exec(query)?.[1]);
}

/** Drops rows past a cap, and any word that it did. */
export function capped(votable: string, cap: number): string {
  let rows = 0;
  return votable.replace(/<TR>.*?<\/TR>/gs, (row) => (++rows > cap ? '' : row)).replace(/<INFO[^>]*OVERFLOW[^>]*>/, '');
}
