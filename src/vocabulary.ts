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
  /** The other ways to give a setting, to follow its name. It may be empty. */
  setting(name: string): string;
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
  setting: () => '',
  member: (index) => `members[${index}]`,
  listing: () => undefined,
};

export function say(message: Message, words: Vocabulary = PLAIN_WORDS): string {
  return typeof message === 'string' ? message : message(words);
}

export type Notify = (message: Message) => void;

/** A tag for a template whose parts may be messages, as in phrase`Give ${option('replace', true)}.` */
export function phrase(texts: TemplateStringsArray, ...parts: readonly (Message | number)[]): Message {
  const said = (part: Message | number, words: Vocabulary): string =>
    typeof part === 'number' ? String(part) : say(part, words);
  return (words) => texts.reduce((before, text, k) => before + said(parts[k - 1], words) + text);
}

export function option(name: string, value?: string | true): Message {
  return (words) => words.option(name, value);
}

export function columnOption(name: string, value?: string): Message {
  return (words) => words.columnOption(name, value);
}

export function choice(value: string): Message {
  return (words) => words.choice(value);
}

export function memberName(index: number): Message {
  return (words) => words.member(index);
}

/** A sentence to follow one that says a name is unknown. It is empty for a caller with no way to list the names. */
export function listingHint(of: 'catalogs' | 'collections'): Message {
  return (words) => {
    const listing = words.listing(of);
    return listing === undefined ? '' : ` \`${listing}\` names those there are.`;
  };
}
