import type { SkygraphError } from '../errors.js';
import { PLAIN_WORDS, say, type Vocabulary } from '../vocabulary.js';

/** For an error that was not written for users. */
export const UNEXPLAINED = 'The gateway failed. Its log has the cause.';

/** Some messages quote the caller's input whole. */
const MESSAGE_ENDS = 1000;

const GRAPHQL_WORDS: Vocabulary = { ...PLAIN_WORDS, listing: (of) => `{ ${of} { name } }` };

export function shortened(message: string): string {
  if (message.length <= 2 * MESSAGE_ENDS) return message;
  return `${message.slice(0, MESSAGE_ENDS)} ... ${message.slice(-MESSAGE_ENDS)}`;
}

export function messageFor({ wording }: SkygraphError, words = GRAPHQL_WORDS): string {
  return shortened(say(wording, words));
}
