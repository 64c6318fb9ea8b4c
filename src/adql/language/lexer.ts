import { quoted } from '../../errors.js';
import { errorAt, type Place } from './place.js';

export interface Token {
  /** A `word` is a keyword or a regular identifier, and `delimited` is an identifier in double quotes. */
  readonly kind: 'word' | 'delimited' | 'string' | 'number' | 'symbol' | 'end';
  /** Without its quotes. */
  readonly text: string;
  /** A word in upper case, or a symbol: what the grammar compares. Empty for every other kind. */
  readonly key: string;
  readonly at: Place;
}

const SEPARATOR = /\s+|--[^\r\n]*/y;
const WORD = /[A-Za-z_]\w*/y;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const WORD_TAIL = /[\w.]*/y;
const SYMBOL = /<>|!=|<=|>=|\|\||::|\/\*|[-+*/=<>(),.;%&|^~[]/y;

/** Gives tokens one at a time, and `end` for ever after the last. */
export class Lexer {
  private offset = 0;
  private line = 1;
  private lineStart = 0;

  constructor(private readonly source: string) {}

  next(): Token {
    while (this.take(SEPARATOR));
    const at = { line: this.line, column: this.offset - this.lineStart + 1 };
    const first = this.source[this.offset];
    if (first === undefined) return { kind: 'end', text: '', key: '', at };
    if (first === "'") return { kind: 'string', text: this.takeQuoted(first, at), key: '', at };
    if (first === '"') return { kind: 'delimited', text: this.takeQuoted(first, at), key: '', at };

    const word = this.take(WORD);
    if (word) return { kind: 'word', text: word, key: word.toUpperCase(), at };
    const number = this.take(NUMBER);
    if (number) {
      const tail = this.take(WORD_TAIL);
      if (!tail) return { kind: 'number', text: number, key: '', at };
      throw errorAt(at, `${quoted(number + tail)} is not a number. If it is a name, put it in double quotes.`);
    }
    const symbol = this.take(SYMBOL);
    if (symbol) return { kind: 'symbol', text: symbol, key: symbol, at };
    const character = String.fromCodePoint(this.source.codePointAt(this.offset) ?? 0);
    throw errorAt(at, `unexpected character ${quoted(character)}.`);
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.offset;
    return pattern.test(this.source) ? this.advanceTo(pattern.lastIndex) : '';
  }

  /** A doubled quote stands for itself. */
  private takeQuoted(quote: string, at: Place): string {
    let end = this.offset;
    do {
      end = this.source.indexOf(quote, end + 1) + 1;
      if (end === 0) throw errorAt(at, `this ${quote} is never closed.`);
    } while (this.source[end] === quote);
    return this.advanceTo(end)
      .slice(1, -1)
      .replaceAll(quote + quote, quote);
  }

  private advanceTo(end: number): string {
    const start = this.offset;
    for (; this.offset < end; this.offset++) {
      const character = this.source[this.offset];
      if (character === '\n' || (character === '\r' && this.source[this.offset + 1] !== '\n')) {
        this.line++;
        this.lineStart = this.offset + 1;
      }
    }
    return this.source.slice(start, end);
  }
}
