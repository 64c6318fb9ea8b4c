/** docs/faults.md says what each means. */
export const NOTICE_CODES = ['ROWS_WITHOUT_ERRORS', 'DATABASE_UNHEARD', 'CATALOGS_MISSING'] as const;

/** What the reader of an answer must know beside its rows. An answer has at most one of each code. */
export interface Notice {
  readonly code: (typeof NOTICE_CODES)[number];
  /** One line, written for users. */
  readonly message: string;
  readonly count?: number;
}

/** The name under which a file keeps it. */
export function noticeKey({ code }: Notice): string {
  return code.toLowerCase();
}
