/** docs/faults.md says what each means. */
export const NOTICE_CODES = [
  'ROWS_WITHOUT_ERRORS',
  'DATABASE_UNHEARD',
  'CATALOGS_MISSING',
  'ROWS_SET_ASIDE',
  'FILE_WARNINGS',
] as const;

/** What the reader of an answer must know beside its rows. An answer has at most one of each code. */
export interface Notice {
  readonly code: (typeof NOTICE_CODES)[number];
  /** One line, written for users. */
  readonly message: string;
  readonly count?: number;
}

/** Those of one code become one. */
export function mergeNotices(notices: readonly Notice[]): Notice[] {
  const merged = new Map<Notice['code'], Notice>();
  for (const notice of notices) {
    const { code, message, count } = notice;
    const earlier = merged.get(code);
    const total = count === undefined ? {} : { count: count + (earlier?.count ?? 0) };
    merged.set(code, earlier ? { code, message: `${earlier.message} ${message}`, ...total } : notice);
  }
  return [...merged.values()];
}

/** The name under which a file keeps it. */
export function noticeKey({ code }: Notice): string {
  return code.toLowerCase();
}
