import type { QueryContext } from '../query-context.js';

/** `JSON.parse` takes a millisecond or two over this many. */
const RUN_CHARACTERS = 65_536;

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

type Container = unknown[] | Record<string, unknown>;

/** A list or an object whose closing bracket has yet to come. */
interface Open {
  /** The place of its opening bracket. */
  readonly start: number;
  /** The place of the bracket or comma after which nothing has been parsed. */
  parsed: number;
  /** The place of the bracket or comma before its latest item. */
  latest: number;
  /** What has been parsed, if it has turned out to be long. */
  value?: Container;
  /** Its latest item's value, if that was long. */
  child?: { readonly start: number; readonly end: number; readonly value: Container };
}

/** Hears of each comma and opening bracket before it is parsed, and may throw. */
export type OnValue = (depth: number) => void;

/** What `JSON.parse` gives, with pauses. The engine still does the parsing, a run of items at a time. */
export async function readJson(text: string, context: QueryContext, onValue?: OnValue): Promise<unknown> {
  const reader = new Reader(text, onValue);
  while (reader.advance()) await context.pause();
  return reader.result();
}

class Reader {
  private at = 0;
  private readonly root: Open = { start: -1, parsed: -1, latest: -1 };
  private readonly stack = [this.root];

  constructor(
    private readonly text: string,
    private readonly onValue?: OnValue,
  ) {}

  /** Whether there is more. */
  advance(): boolean {
    const { text, stack } = this;
    const stop = Math.min(text.length, this.at + RUN_CHARACTERS);
    let { at } = this;
    for (; at < stop; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) at = endOfString(text, at);
      else if (code === OPEN_LIST || code === OPEN_OBJECT) {
        this.onValue?.(stack.length);
        stack.push({ start: at, parsed: at, latest: at });
      } else if (code === COMMA || code === CLOSE_LIST || code === CLOSE_OBJECT) {
        if (stack.length === 1) throw new SyntaxError(`Unexpected '${text[at]}' at position ${at}`);
        if (code === COMMA) this.endItem(at);
        else this.close(at);
      }
    }
    this.at = at;
    return at < text.length;
  }

  result(): unknown {
    const { text, root, stack } = this;
    if (stack.length > 1 && text.length > RUN_CHARACTERS) throw new SyntaxError('Unexpected end of JSON input');
    if (!root.child) return JSON.parse(text);
    parseNear(0, this.withoutChild(root, text.length));
    return root.child.value;
  }

  private endItem(at: number): void {
    this.onValue?.(this.stack.length - 1);
    const open = this.stack[this.stack.length - 1];
    if (open.child || at - open.parsed > RUN_CHARACTERS) this.parse(open, at, closerOf(this.text[open.start]));
    open.latest = at;
  }

  private close(at: number): void {
    const open = this.stack.pop()!;
    if (!open.value && !open.child) return;
    this.parse(open, at, this.text[at]);
    const parent = this.stack[this.stack.length - 1];
    if (parent.child) throw new SyntaxError(`Expected ',' before position ${open.start}`);
    if (parent.latest > parent.parsed) this.parse(parent, parent.latest, closerOf(this.text[parent.start]));
    parent.child = { start: open.start, end: at + 1, value: open.value! };
  }

  /** Adds the items up to `end`: either some short ones, or the one whose value is the child. */
  private parse(open: Open, end: number, closer: string): void {
    const { text } = this;
    const { child, parsed } = open;
    const items = child ? this.withoutChild(open, end) : text.slice(parsed + 1, end);
    if (items.trim() === '') throw new SyntaxError(`Expected a value before position ${end}`);
    const run = parseNear(parsed, text[open.start] + items + closer) as Container;
    if (Array.isArray(run)) {
      const list = (open.value ??= []) as unknown[];
      for (const item of run) list.push(child ? child.value : item);
    } else {
      open.value ??= {};
      for (const [key, item] of Object.entries(run)) {
        // Assignment would take `__proto__` for the prototype.
        const value = child ? child.value : item;
        Object.defineProperty(open.value, key, { value, enumerable: true, writable: true, configurable: true });
      }
    }
    open.child = undefined;
    open.parsed = end;
  }

  private withoutChild({ parsed, child }: Open, end: number): string {
    return `${this.text.slice(parsed + 1, child!.start)}[]${this.text.slice(child!.end, end)}`;
  }
}

function closerOf(opener: string): string {
  return opener === '[' ? ']' : '}';
}

/** The place of the closing quote, or the end of the text. */
function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

function parseNear(offset: number, piece: string): unknown {
  try {
    return JSON.parse(piece);
  } catch (error) {
    const moved = (_: string, position: string): string => `position ${offset + Number(position)}`;
    throw new SyntaxError((error as Error).message.replace(/position (\d+).*/, moved), { cause: error });
  }
}
