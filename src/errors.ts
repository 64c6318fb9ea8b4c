import { phrase, say, type Message } from './vocabulary.js';

export type ErrorCode = 'BAD_USER_INPUT' | 'LIMIT_EXCEEDED' | 'UNAUTHENTICATED' | 'CATALOG_UNAVAILABLE' | 'TIMEOUT';

/**
 * An error whose message is written for the user: it names the cause and the remedy, and holds no secret.
 * The message of any other error stays in the log.
 */
export class SkygraphError extends Error {
  static {
    this.prototype.name = 'SkygraphError';
  }

  readonly code: ErrorCode;
  /** @internal What `message` is made from. It can be said in another caller's words. */
  readonly wording: Message;

  /** @internal */
  constructor(code: ErrorCode, wording: Message, options?: ErrorOptions) {
    super(say(wording), options);
    this.code = code;
    this.wording = wording;
  }
}

export function badInput(message: Message): SkygraphError {
  return new SkygraphError('BAD_USER_INPUT', message);
}

export function limitExceeded(message: Message): SkygraphError {
  return new SkygraphError('LIMIT_EXCEEDED', message);
}

export function isTimeout(error: unknown): boolean {
  return error instanceof SkygraphError && error.code === 'TIMEOUT';
}

/** The error to throw for one that was met in `subject`, such as a line of a file. */
export function errorIn(subject: Message, error: unknown): unknown {
  if (!(error instanceof SkygraphError) || isTimeout(error)) return error;
  const { code, wording, cause } = error;
  return new SkygraphError(code, phrase`${subject}: ${wording}`, { cause });
}

/** Users' text as a message shows it: quoted, on one line, and of bounded length. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}...` : text);
}
