import { badInput, quoted, type SkygraphError } from '../errors.js';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Reads words, numbers and brackets from a region's text, and makes its syntax errors. Keywords may be in any case. */
export class RegionTokens {
  private next: RegExpExecArray | null;

  /** `what` names the language in errors, and `pattern` finds each token. */
  constructor(
    private readonly text: string,
    private readonly what: string,
    private readonly pattern = /[()]|[^\s()]+/g,
  ) {
    this.next = this.pattern.exec(text);
  }

  /** The next token as written; empty at the end. */
  peek(): string {
    return this.next?.[0] ?? '';
  }

  skip(): void {
    if (this.next) this.next = this.pattern.exec(this.text);
  }

  /** Takes the next token if it is one of these upper-case words. */
  accept<Word extends string>(...words: readonly Word[]): Word | undefined {
    const next = this.peek().toUpperCase();
    const found = words.find((word) => word === next);
    if (found) this.skip();
    return found;
  }

  expect<Word extends string>(...words: readonly Word[]): Word {
    const found = this.accept(...words);
    if (found) return found;
    const names = words.map((word) => (/\w/.test(word) ? word : `"${word}"`));
    throw this.expected(names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : names[0]);
  }

  atNumber(): boolean {
    return NUMBER.test(this.peek());
  }

  number(name: string, least = -Number.MAX_VALUE, most = Number.MAX_VALUE): number {
    const value = Number(this.peek());
    if (!this.atNumber() || !(value >= least && value <= most)) throw this.expected(name);
    this.skip();
    return value;
  }

  expectEnd(): void {
    if (this.next) throw this.expected('the end of the text');
  }

  expected(wanted: string): SkygraphError {
    return this.error(`expected ${wanted}, found ${this.next ? quoted(this.next[0]) : 'the end of the text'}.`);
  }

  /** An error at the next token. */
  error(message: string): SkygraphError {
    return badInput(`${this.what}, at character ${(this.next?.index ?? this.text.length) + 1}: ${message}`);
  }
}
