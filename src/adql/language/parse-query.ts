import { limitExceeded } from '../../errors.js';
import { parseExpression } from './parse-expression.js';
import { errorAt, unsupported } from './place.js';
import type {
  Join,
  Name,
  NamedQuery,
  Query,
  QueryBody,
  Select,
  SelectItem,
  SortKey,
  AdqlStatement,
  TableReference,
} from './syntax.js';
import { Tokens } from './tokens.js';

export const MAX_TABLES = 200;

/** statement = query [ ";" ] */
export function parseAdql(source: string): AdqlStatement {
  const tokens = new Tokens(source);
  const query = parseQuery(tokens);
  tokens.accept(';');
  if (tokens.peek().kind !== 'end') throw tokens.unexpected('the end of the query');
  return { query, tables: tokens.tables, polygons: tokens.polygons };
}

/** query = [ WITH named_query { "," named_query } ] union [ ORDER BY sort_key { "," sort_key } ] [ OFFSET n ] */
export function parseQuery(tokens: Tokens): Query {
  const { at } = tokens;
  const named = tokens.accept('WITH') ? tokens.list(() => parseNamedQuery(tokens)) : [];
  const body = parseUnion(tokens);
  const orderBy = parseByClause(tokens, 'ORDER', parseSortKey);
  const offset = tokens.accept('OFFSET') ? tokens.wholeNumber() : 0;
  return { kind: 'query', with: named, body, orderBy, offset, at };
}

/** named_query = name AS "(" query ")" */
function parseNamedQuery(tokens: Tokens): NamedQuery {
  if (tokens.sees('RECURSIVE') && tokens.seesName(1)) throw unsupported(tokens.at, 'WITH RECURSIVE');
  const name = tokens.name('a name');
  if (tokens.sees('(')) throw unsupported(tokens.at, 'a list of columns in WITH', 'Name them with AS in its SELECT.');
  tokens.expect('AS');
  return { name, query: tokens.parenthesized(() => parseQuery(tokens)) };
}

/** union = intersection { ( UNION [ ALL ] | EXCEPT ) intersection } */
function parseUnion(tokens: Tokens): QueryBody {
  return parseSetChain(tokens, ['UNION', 'EXCEPT'], parseIntersection);
}

/** intersection = query_primary { INTERSECT query_primary } */
function parseIntersection(tokens: Tokens): QueryBody {
  return parseSetChain(tokens, ['INTERSECT'], parseQueryPrimary);
}

function parseSetChain(
  tokens: Tokens,
  keys: readonly ('UNION' | 'EXCEPT' | 'INTERSECT')[],
  operand: (tokens: Tokens) => QueryBody,
): QueryBody {
  return tokens.chain(operand(tokens), (left) => {
    const { at } = tokens;
    const key = tokens.accept(...keys);
    if (!key) return undefined;
    const all = tokens.accept('ALL');
    if (all && key !== 'UNION') throw unsupported(at, `${key} ALL`);
    return { kind: 'set', operator: all ? 'UNION ALL' : key, left, right: operand(tokens), at };
  });
}

/** query_primary = select | "(" query ")" */
function parseQueryPrimary(tokens: Tokens): QueryBody {
  return tokens.sees('(') ? tokens.parenthesized(() => parseQuery(tokens)) : parseSelect(tokens);
}

/**
 * select = SELECT [ ALL | DISTINCT ] [ TOP n ] select_item { "," select_item } FROM from
 *          [ WHERE expression ] [ GROUP BY expression { "," expression } ] [ HAVING expression ]
 */
function parseSelect(tokens: Tokens): Select {
  tokens.expect('SELECT');
  const distinct = tokens.accept('ALL', 'DISTINCT') === 'DISTINCT';
  const top = tokens.accept('TOP') && tokens.wholeNumber();
  const items = tokens.list(() => parseSelectItem(tokens));
  tokens.expect('FROM');
  const from = parseFrom(tokens);
  const where = tokens.accept('WHERE') && parseExpression(tokens);
  const groupBy = parseByClause(tokens, 'GROUP', parseExpression);
  const having = tokens.accept('HAVING') && parseExpression(tokens);
  return { kind: 'select', distinct, top, items, from, where, groupBy, having };
}

function parseByClause<T>(tokens: Tokens, key: string, item: (tokens: Tokens) => T): T[] {
  if (!tokens.accept(key)) return [];
  tokens.expect('BY');
  return tokens.list(() => item(tokens));
}

/** sort_key = expression [ ASC | DESC ] */
function parseSortKey(tokens: Tokens): SortKey {
  return { value: parseExpression(tokens), descending: tokens.accept('ASC', 'DESC') === 'DESC' };
}

/** select_item = { name "." } "*" | expression [ alias ] */
function parseSelectItem(tokens: Tokens): SelectItem {
  const { at } = tokens;
  let parts = 0;
  while (tokens.seesName(2 * parts) && tokens.peek(2 * parts + 1).key === '.') parts++;
  if (tokens.peek(2 * parts).key !== '*') {
    return { kind: 'value', value: parseExpression(tokens), alias: parseAlias(tokens) };
  }
  const table: Name[] = [];
  while (!tokens.accept('*')) {
    table.push(tokens.name('a table'));
    tokens.expect('.');
  }
  return { kind: 'all', table, at };
}

/** alias = [ AS ] name */
function parseAlias(tokens: Tokens): Name | undefined {
  return tokens.accept('AS') || tokens.seesName() ? tokens.name('a name') : undefined;
}

/** from = joined { "," joined } */
function parseFrom(tokens: Tokens): TableReference {
  return tokens.chain(parseJoined(tokens), (left) => {
    const { at } = tokens;
    return tokens.accept(',') && { kind: 'join', type: 'INNER', left, right: parseJoined(tokens), at };
  });
}

/** joined = table_primary { join } */
function parseJoined(tokens: Tokens): TableReference {
  return tokens.chain(parseTablePrimary(tokens), (left) =>
    tokens.sees('JOIN', 'INNER', 'LEFT', 'RIGHT', 'FULL', 'NATURAL', 'CROSS') ? parseJoin(tokens, left) : undefined,
  );
}

/**
 * join = CROSS JOIN table_primary
 *      | NATURAL [ join_type ] JOIN table_primary
 *      | [ join_type ] JOIN table_primary ( ON expression | USING "(" name { "," name } ")" )
 * join_type = INNER | ( LEFT | RIGHT | FULL ) [ OUTER ]
 */
function parseJoin(tokens: Tokens, left: TableReference): Join {
  const { at } = tokens;
  const prefix = tokens.accept('CROSS', 'NATURAL');
  const type = prefix === 'CROSS' ? 'INNER' : (tokens.accept('INNER', 'LEFT', 'RIGHT', 'FULL') ?? 'INNER');
  if (type !== 'INNER') tokens.accept('OUTER');
  tokens.expect('JOIN');
  const join: Join = { kind: 'join', type, left, right: parseTablePrimary(tokens), at };
  if (prefix) return prefix === 'CROSS' ? join : { ...join, using: 'natural' };
  if (tokens.accept('ON')) return { ...join, on: parseExpression(tokens) };
  if (!tokens.accept('USING')) throw tokens.unexpected('ON or USING');
  return { ...join, using: tokens.parenthesized(() => tokens.list(() => tokens.name('a column'))) };
}

/** table_primary = name { "." name } [ alias ] | "(" query ")" alias | "(" joined ")" */
function parseTablePrimary(tokens: Tokens): TableReference {
  if (!tokens.sees('(')) {
    const path = tokens.list(() => tokens.name('a table'), '.');
    if (tokens.tables.push(path) > MAX_TABLES) throw limitExceeded(`The query has more than ${MAX_TABLES} tables.`);
    return { kind: 'table', path, alias: parseAlias(tokens) };
  }
  if (!tokens.seesParenthesizedQuery()) return tokens.parenthesized(() => parseJoined(tokens));
  const query = tokens.parenthesized(() => parseQuery(tokens));
  const alias = parseAlias(tokens);
  if (!alias) throw errorAt(tokens.at, 'a subquery in FROM needs a name: add AS and a name after it.');
  return { kind: 'derived', query, alias };
}
