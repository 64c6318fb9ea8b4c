import { limitExceeded, quoted, type SkygraphError } from '../../errors.js';
import { Lexer, type Token } from './lexer.js';
import { KEYWORDS } from './names.js';
import { describePlace, errorAt, type Place, unsupported } from './place.js';
import type { Call, Name } from './syntax.js';

/** What other dialects of SQL have, by the token that gives it away: its name, and what to write instead. */
const FOREIGN = new Map<string, readonly [what: string, remedy?: string]>([
  ['LIMIT', ['LIMIT', 'Write SELECT TOP n.']],
  ['FETCH', ['FETCH', 'Write SELECT TOP n.']],
  ['INTO', ['SELECT INTO']],
  ['ESCAPE', ['ESCAPE']],
  ['COLLATE', ['COLLATE']],
  ['NULLS', ['NULLS FIRST or LAST', 'Missing values always come last.']],
  ['%', ['the operator %', 'Write MOD(a, b).']],
  ['^', ['the operator ^', 'Write POWER(a, b).']],
  ['&', ['the operator &']],
  ['|', ['the operator |']],
  ['~', ['the operator ~']],
  ['::', ['the operator ::', 'Write CAST(value AS type).']],
  ['[', ['an array subscript']],
  ['/*', ['a /* comment', 'Begin a comment with --.']],
]);

/**
 * Bounds the height of the tree, and so the stack of all that walks it. Each link of a chain such as a + b + c is a
 * level. SQLite stops at 1,000 levels, and one of ours may become several of its own.
 */
const MAX_DEPTH = 200;
/** Room for a polygon of 100,000 signed corners, while no query holds up the gateway for long. */
const MAX_TOKENS = 700_000;

/** The parser's place in a query. */
export class Tokens {
  /** The tables named so far. */
  readonly tables: (readonly Name[])[] = [];
  readonly polygons: Call[] = [];
  private readonly lexer: Lexer;
  /** Those from `taken` on are still to come. The others are dropped when none is, which spares a long query's heap. */
  private read: Token[] = [];
  private taken = 0;
  private count = 0;
  private depth = 0;

  constructor(source: string) {
    this.lexer = new Lexer(source);
  }

  get at(): Place {
    return this.peek().at;
  }

  peek(distance = 0): Token {
    while (this.read.length <= this.taken + distance) {
      this.read.push(this.lexer.next());
      if (++this.count > MAX_TOKENS) {
        throw limitExceeded(`The query has more than ${MAX_TOKENS} words and signs. Upload long lists as tables.`);
      }
    }
    return this.read[this.taken + distance];
  }

  take(): Token {
    const token = this.peek();
    if (++this.taken === this.read.length) {
      this.read = [];
      this.taken = 0;
    }
    return token;
  }

  sees(...keys: string[]): boolean {
    return keys.includes(this.peek().key);
  }

  /** Takes the next token if it is one of `keys`. */
  accept<Key extends string>(...keys: Key[]): Key | undefined {
    return this.sees(...keys) ? (this.take().key as Key) : undefined;
  }

  expect(key: string): void {
    if (!this.accept(key)) throw this.unexpected(/\w/.test(key) ? key : `"${key}"`);
  }

  seesName(distance = 0): boolean {
    const { kind, key } = this.peek(distance);
    return kind === 'delimited' || (kind === 'word' && !KEYWORDS.has(key));
  }

  /** Tells `((SELECT ...) UNION ...)` from `((SELECT ...) + 1)` and `((SELECT ...) AS t JOIN ...)`. */
  seesParenthesizedQuery(): boolean {
    let opened = 0;
    while (this.peek(opened).key === '(' && opened <= MAX_DEPTH) opened++;
    if (opened === 0 || !['SELECT', 'WITH'].includes(this.peek(opened).key)) return false;
    // Each of the inner parentheses must be followed by more of a query.
    for (let distance = opened, depth = opened; opened > 1; distance++) {
      const { kind, key } = this.peek(distance);
      if (kind === 'end') break;
      if (key === '(') depth++;
      if (key !== ')' || --depth >= opened) continue;
      if (![')', 'UNION', 'EXCEPT', 'INTERSECT', 'ORDER', 'OFFSET'].includes(this.peek(distance + 1).key)) return false;
      opened--;
    }
    return true;
  }

  name(what: string): Name {
    if (!this.seesName()) throw this.unexpected(what);
    const { kind, text, at } = this.take();
    if (text === '') throw errorAt(at, 'a name cannot be empty.');
    return { text, delimited: kind === 'delimited', at };
  }

  wholeNumber(): number {
    const { kind, text } = this.peek();
    if (kind !== 'number' || !/^\d+$/.test(text)) throw this.unexpected('a whole number');
    return Math.min(Number(this.take().text), Number.MAX_SAFE_INTEGER);
  }

  /** item { separator item } */
  list<T>(item: () => T, separator = ','): T[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  /** "(" inside ")" */
  parenthesized<T>(inside: () => T): T {
    this.expect('(');
    const result = this.nested(inside);
    this.expect(')');
    return result;
  }

  nested<T>(inside: () => T): T {
    if (++this.depth > MAX_DEPTH) {
      throw limitExceeded(`${describePlace(this.at)}: the query nests more than ${MAX_DEPTH} levels deep.`);
    }
    const result = inside();
    this.depth--;
    return result;
  }

  /** Applies `link` to its own result until it gives nothing: a chain that groups from the left. */
  chain<T>(first: T, link: (left: T) => T | undefined): T {
    const longer = link(first);
    return longer === undefined ? first : this.nested(() => this.chain(longer, link));
  }

  unexpected(expected: string): SkygraphError {
    const { kind, key, text, at } = this.peek();
    const foreign = FOREIGN.get(key);
    if (foreign) return unsupported(at, ...foreign);
    return errorAt(at, `expected ${expected}, but found ${kind === 'end' ? 'the end of the query' : quoted(text)}.`);
  }
}
