import { createHash, timingSafeEqual } from 'node:crypto';
import { SkygraphError } from '../errors.js';

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

/** Digests are compared, so that the time taken tells nothing of the token, not even its length. */
export function isToken(authorization: string | undefined, token: string): boolean {
  const given = /^Bearer +(.+)$/i.exec(authorization ?? '')?.[1];
  return given !== undefined && timingSafeEqual(digest(given), digest(token));
}

export function checkToken(authorization: string | undefined, token: string): void {
  if (isToken(authorization, token)) return;
  throw new SkygraphError(
    'UNAUTHENTICATED',
    "A write needs the header `Authorization: Bearer` with the gateway's SKYGRAPH_TOKEN.",
  );
}
