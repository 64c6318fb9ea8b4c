// A caller with a loopback address of its own, by which the gateway tells it from the others.
import { once } from 'node:events';
import { Agent, request } from 'node:http';

export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export type Caller = ReturnType<typeof callerAt>;

export function callerAt(url: string, localAddress: string, token?: string) {
  const agent = new Agent({ keepAlive: true, localAddress });

  async function send(path: string, body?: string, type = 'application/json', signal?: AbortSignal) {
    const headers = { ...(body && { 'content-type': type }), ...(token && { authorization: `Bearer ${token}` }) };
    const sent = request(url + path, { method: body ? 'POST' : 'GET', agent, headers, signal });
    // A gateway that refuses a large request may close the connection before all of it is sent.
    const [reply] = await once(sent.on('error', () => undefined).end(body), 'response');
    const text = String(Buffer.concat(await reply.toArray()));
    return { status: reply.statusCode as number, location: reply.headers.location as string | undefined, text };
  }

  /** The field that the query calls `result`. Data that comes beside an error is given as an answer. */
  async function graphql<Result>(query: string, variables?: object, signal?: AbortSignal): Promise<Result> {
    const { data, errors } = JSON.parse(
      (await send('/graphql', JSON.stringify({ query, variables }), undefined, signal)).text,
    );
    if (data?.result) return data.result;
    throw new Refusal(errors?.[0].extensions?.code, errors?.[0].message);
  }

  /** The Virtual Observatory's protocols have no codes, so these are told from the status and the words. */
  async function vo(path: string, form?: Record<string, string>, signal?: AbortSignal) {
    const reply = await send(
      path,
      form && String(new URLSearchParams(form)),
      'application/x-www-form-urlencoded',
      signal,
    );
    if (reply.status < 400 && !reply.text.includes('value="ERROR"')) return reply;
    const isLimit = /Try again in|limit|share|One caller/.test(reply.text);
    const code = isLimit ? 'LIMIT_EXCEEDED' : { 503: 'CATALOG_UNAVAILABLE', 504: 'TIMEOUT' }[reply.status];
    throw new Refusal(code ?? 'other', reply.text);
  }

  return { url, localAddress, send, graphql, vo };
}
