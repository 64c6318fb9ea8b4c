// A reply's name for a column does not tell how a query must write it. DaCHS shows RAJ2000 and keeps raj2000, which
// "RAJ2000" does not find, while the "Vmag" beside it is found only in quotes.
import { valuesOf } from '../../table/value-at.js';
import { delimited, isDelimited, isRegular, literal, undelimited } from './adql-text.js';
import { unlessRefused } from './failure.js';
import type { Reply } from './reply.js';

type Ask = (query: string) => Promise<Reply>;

/** The ADQL for each of a table's columns, by its name: the first way of writing them all that the service takes. */
export async function learnSpellings(table: string, names: readonly string[], ask: Ask): Promise<Map<string, string>> {
  const byName = (spellings: readonly string[]): Map<string, string> =>
    new Map(names.map((name, k) => [name, spellings[k]]));
  const tried = new Set<string>();
  const contexts = async (spellings: readonly string[]): Promise<boolean> => {
    const query = `SELECT TOP 1 ${spellings.map((spelling) => `t.${spelling}`).join(', ')} FROM ${table} AS t`;
    if (tried.has(query)) return false;
    tried.add(query);
    const reply = await unlessRefused(ask(query));
    return reply !== undefined && names.every((name, k) => isColumn(name, reply.columns[k]?.name ?? '', names));
  };

  const inQuotes = names.map(delimited);
  if (await contexts(inQuotes)) return byName(inQuotes);
  for (const spellings of otherSpellings(names, await listedNames(table, ask))) {
    if (await contexts(spellings)) return byName(spellings);
  }
  // One column that cannot be named need not keep the others from being read.
  return byName(inQuotes);
}

/** Whether a reply's column is the one called `name` among `names`. A service may answer in another case. */
export function isColumn(name: string, answered: string, names: readonly string[]): boolean {
  const bare = undelimited(answered);
  return bare === name || (bare.toLowerCase() === name.toLowerCase() && !names.includes(bare));
}

/** What TAP_SCHEMA calls the table's columns, if it will tell. */
async function listedNames(table: string, ask: Ask): Promise<string[]> {
  const forms = [...new Set([table, table.replaceAll('"', ''), table.toLowerCase()])].map(literal).join(', ');
  const reply = await unlessRefused(ask(`SELECT column_name FROM TAP_SCHEMA.columns WHERE table_name IN (${forms})`));
  return reply?.vectors[0] ? valuesOf(reply.vectors[0]).map(String) : [];
}

function otherSpellings(names: readonly string[], listed: readonly string[]): string[][] {
  const ways: ((name: string, kept: string) => string)[] = [
    // Quotes round the name that the database keeps also suit a reserved word, which few services list in quotes.
    (_, kept) => delimited(kept),
    (name) => name,
    (name) => (name === name.toLowerCase() ? delimited(name) : name),
  ];
  return ways.map((way) =>
    names.map((name) => {
      if (!isRegular(name) || listed.includes(delimited(name))) return delimited(name);
      const alike = listed.filter((other) => undelimited(other).toLowerCase() === name.toLowerCase());
      const kept = alike.find((other) => other === name) ?? alike.find(isRegular) ?? alike[0] ?? name.toLowerCase();
      return isDelimited(kept) ? kept : way(name, kept);
    }),
  );
}
