// Flags, GraphQL and the library have different names for one option. A message that mentions an option is therefore a
// function, which is given the names that its reader knows.

/** Options and choices are asked for by their names in the calls of src/gateway. */
export interface Vocabulary {
  /** With a `value`, as the caller would write the two together. */
  option(name: string, value?: string | true): string;
  /** As `option`, for one that says what a file's column holds. */
  columnOption(name: string, value?: string): string;
  /** One of an option's fixed values, such as ONE_TO_ONE. */
  choice(value: string): string;
  /** A member of a match. `index` counts from 0. */
  member(index: number): string;
  /** How the caller lists the names of such things, if they can. */
  listing(of: 'catalogs' | 'collections'): string | undefined;
}

export type Message = string | ((words: Vocabulary) => string);

function asProperty(name: string, value?: string | true): string {
  return value === undefined ? name : `${name}: ${value}`;
}

/** The names as they are, which the library, GraphQL's arguments and the config file share. */
export const PLAIN_WORDS: Vocabulary = {
  option: asProperty,
  columnOption: asProperty,
  choice: (value) => value,
  member: (index) => `members[${index}]`,
  listing: () => undefined,
};

export function say(message: Message, words: Vocabulary = PLAIN_WORDS): string {
  return typeof message === 'string' ? message : message(words);
}

/** An option's name, as the subject of a message. */
export function option(name: string): Message {
  return (words) => words.option(name);
}

/** A sentence to follow one that says a name is unknown. It is empty for a caller with no way to list the names. */
export function listingHint(words: Vocabulary, of: 'catalogs' | 'collections'): string {
  const listing = words.listing(of);
  return listing === undefined ? '' : ` \`${listing}\` names those there are.`;
}
