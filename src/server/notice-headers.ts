import type { FastifyInstance } from 'fastify';
import { NOTICE_CODES, type Notice } from '../table/notice.js';

function headerOf(code: Notice['code']): string {
  return `skygraph-${code.toLowerCase().replaceAll('_', '-')}`;
}

export const NOTICE_HEADERS = NOTICE_CODES.map(headerOf);

/** As headers or trailers, for formats that have no room for them. A message may hold users' text, and is left out. */
export function noticeHeaders(notices: readonly Notice[]): Record<string, string> {
  return Object.fromEntries(notices.map(({ code, count }) => [headerOf(code), String(count ?? true)]));
}

/** Gives every answer the headers of its session's notices. */
export function addNoticeHeaders(app: FastifyInstance): void {
  app.addHook('onSend', ({ tracked }, reply, body, done) => {
    const notices = tracked?.sessions.at(-1)?.notices;
    if (notices?.length) reply.headers(noticeHeaders(notices));
    done(null, body);
  });
}
