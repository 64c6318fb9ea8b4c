import { quoted, SkygraphError } from '../../errors.js';

interface Details {
  /** The same request may work later. */
  readonly passing?: boolean;
  /** The service turned the request down, and might take another form of it. */
  readonly refused?: boolean;
  /** What the service said. It may name hosts or accounts, so only the log gets it. */
  readonly words?: string;
  readonly cause?: unknown;
}

const LOGGED_CHARACTERS = 2000;

/** `reason` reaches callers, so it holds no address, no credential and none of the service's messages. */
export class RemoteFailure extends SkygraphError {
  readonly passing: boolean;
  readonly refused: boolean;
  readonly words: string;

  constructor(name: string, reason: string, { passing = false, refused = false, words = '', cause }: Details = {}) {
    const remedy = passing ? 'Try again later.' : "Tell the gateway's operator if this goes on.";
    super('CATALOG_UNAVAILABLE', `The remote catalog ${quoted(name)} cannot be read: ${reason}. ${remedy}`, {
      cause: cause ?? new Error(words.slice(0, LOGGED_CHARACTERS) || reason),
    });
    this.passing = passing;
    this.refused = refused;
    this.words = words;
  }
}

/** Undefined where the service refuses. Any other failure is thrown. */
export async function unlessRefused<T>(asking: Promise<T>): Promise<T | undefined> {
  try {
    return await asking;
  } catch (error) {
    if (error instanceof RemoteFailure && error.refused) return undefined;
    throw error;
  }
}

/** A reply passed `maxReplyBytes`. Asking about less of the sky may help. */
export class ReplyTooLarge extends RemoteFailure {
  constructor(name: string) {
    super(name, 'a reply is larger than its maxReplyBytes');
  }
}

/** What was taken for the id is the number of the row in each reply. */
export class RowNumbers extends RemoteFailure {
  constructor(name: string, column: string, hasOtherId = false) {
    const outcome = hasOtherId ? 'another column is its id from now on' : 'the config file must name another id';
    super(name, `${quoted(column)} only numbers the rows of each reply, so ${outcome}`, { passing: hasOtherId });
  }
}

/** The service no longer has the columns that it had. */
export class ColumnsChanged extends RemoteFailure {
  constructor(name: string) {
    super(name, 'its columns have changed', { passing: true });
  }
}
