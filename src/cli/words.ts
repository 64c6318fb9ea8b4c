import { variableOf } from '../gateway/settings.js';
import type { Vocabulary } from '../vocabulary.js';

/** The options whose flags are not just their names with hyphens. */
const FLAGS: Readonly<Record<string, string>> = { sigmaArcsec: '--sigma', shards: '--shard' };

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function option(name: string, value?: string | true): string {
  const flag = FLAGS[name] ?? flagOf(name);
  return typeof value === 'string' ? `${flag} ${value}` : flag;
}

export const COMMAND_WORDS: Vocabulary = {
  option,
  columnOption: option,
  choice: (value) => `"${value.toLowerCase().replaceAll('_', '-')}"`,
  setting: (name) => ` (${flagOf(name)}, ${variableOf(name)})`,
  member: (index) => `member ${index + 1}`,
  listing: (of) => (of === 'catalogs' ? 'skygraph list' : undefined),
};

/** There, --epoch is the year that members are moved to. */
export const MATCH_WORDS: Vocabulary = {
  ...COMMAND_WORDS,
  columnOption: (name, value) => option(name === 'epoch' ? 'fromEpoch' : name, value),
};
