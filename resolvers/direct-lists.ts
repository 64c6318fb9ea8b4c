// graphql-js spends microseconds on each field, which is most of the time of a large page. A page whose fields all
// resolve at once is written here straight to JSON instead. graphql-jit would speed up every query, but its compiler
// does not finish on the recursive RegionInput.
import { randomUUID } from 'node:crypto';
import {
  getArgumentValues,
  getNullableType,
  isLeafType,
  isListType,
  isNonNullType,
  responsePathAsArray,
  type FieldNode,
  type GraphQLList,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
} from 'graphql';
import type { Point } from '../src/federation/point.js';
import type { Session } from '../src/federation/session.js';
import { ByteWriter } from '../src/formats/write/byte-writer.js';
import { writeJson, writeJsonNumber, writeJsonText } from '../src/formats/write/json.js';
import { isLarge } from '../src/slicing/runs.js';
import { jsonPieces } from '../src/slicing/write-json.js';
import { QueryContext } from '../src/query-context.js';
import { ResolverContext } from './context.js';
import type { ValuesChoice } from './point-values.js';
import { subfields } from './subfields.js';

/** Writes what a resolver gave as its part of the response. It throws at anything that graphql-js must handle. */
type Write = (value: unknown) => void;

interface Page {
  readonly out: ByteWriter;
  readonly context: ResolverContext;
  readonly info: GraphQLResolveInfo;
}

const NOT_PLAIN = new Error('This needs graphql-js.');
const [OPEN_LIST, CLOSE_LIST, CLOSE_OBJECT, COMMA] = Buffer.from('[]},');

/** The context of a first try. It charges as graphql-js would, and can take that back. It starts nothing that waits. */
class Trial extends ResolverContext {
  private spent = 0;

  override spend(values: number): void {
    this.spent += values;
    this.session.quota?.spendValues(values);
  }

  override spendOnError(): void {}

  override pace(items: readonly unknown[]): readonly unknown[] {
    return items;
  }

  override json(choice: ValuesChoice, point: Point): (out: ByteWriter) => void {
    return (out) => choice.write(out, point);
  }

  override once(): never {
    throw NOT_PLAIN;
  }

  refund(): void {
    this.spend(-this.spent);
  }
}

/** Most of a large page. They have no resolvers, and their values need no checks. */
const POINT_KEY = new Map<string, (out: ByteWriter) => (point: Point) => void>([
  ['id', (out) => (point) => writeJsonText(out, point.id)],
  ['ra', (out) => (point) => writeJsonNumber(out, point.ra)],
  ['dec', (out) => (point) => writeJsonNumber(out, point.dec)],
]);

function writer(type: GraphQLOutputType, nodes: readonly FieldNode[], page: Page): Write {
  const { out } = page;
  const required = isNonNullType(type);
  const inner = required ? type.ofType : type;
  let write: Write;
  if (isLeafType(inner))
    write = (value) => (typeof value === 'function' ? value(out) : writeJson(out, inner.serialize(value)));
  else if (isListType(inner)) write = listWriter(writer(inner.ofType, nodes, page), out);
  else write = objectWriter(inner as GraphQLObjectType, nodes, page);
  return (value) => {
    if (value instanceof Promise) value.catch(() => undefined);
    else if (value != null) return write(value);
    else if (!required) return out.text('null');
    throw NOT_PLAIN;
  };
}

function listWriter(writeItem: Write, out: ByteWriter): Write {
  return (list) => {
    const items = list as unknown[];
    out.byte(OPEN_LIST);
    for (let k = 0; k < items.length; k++) {
      if (k > 0) out.byte(COMMA);
      writeItem(items[k]);
    }
    out.byte(CLOSE_LIST);
  };
}

function objectWriter(type: GraphQLObjectType, parents: readonly FieldNode[], page: Page): Write {
  const { out, context, info } = page;
  const byKey = new Map<string, FieldNode[]>();
  for (const node of subfields(parents, info)) {
    const key = (node.alias ?? node.name).value;
    if (!byKey.get(key)?.push(node)) byKey.set(key, [node]);
  }
  if (byKey.size === 0) return () => out.text('{}');
  // A GraphQL name has no character that JSON escapes.
  const labels = [...byKey.keys()].map((key, k) => Buffer.from(`${k === 0 ? '{' : ','}"${key}":`));
  const fields = [...byKey.values()].map((nodes): Write => {
    const name = nodes[0].name.value;
    if (name === '__typename') return () => writeJson(out, type.name);
    const field = type.getFields()[name];
    if (type.name === 'Point' && POINT_KEY.has(name)) return POINT_KEY.get(name)!(out) as Write;
    const write = writer(field.type, nodes, page);
    const { resolve } = field;
    if (!resolve) return (parent) => write((parent as Record<string, unknown>)[name]);
    const args = getArgumentValues(field, nodes[0], info.variableValues);
    // The field's cost is found by its nodes. Its path is not known, and is needed only for an error.
    const own = { ...info, fieldName: name, fieldNodes: nodes, parentType: type, returnType: field.type };
    return (parent) => write(resolve(parent, args, context, own));
  });
  return (parent) => {
    for (let k = 0; k < fields.length; k++) {
      out.copy(labels[k]);
      fields[k](parent);
    }
    out.byte(CLOSE_OBJECT);
  };
}

/** The types whose fields are cheap to resolve twice, should the first try be given up. */
const PLAIN_NODES = new Set(['[Point!]!', '[Match!]!', '[NeighborPair!]!']);
const USUAL_ITEM_BYTES = 64;
/** A list is written in chunks of about this size, with a pause after each. */
const CHUNK_BYTES = 65_536;

class DirectLists {
  /** Only a whole answer has no path. */
  private readonly built: { path?: (string | number)[]; json: readonly Buffer[] }[] = [];
  /** Stands for a list in the response's text. No caller can know it. */
  private readonly mark = randomUUID();

  constructor(private readonly query: QueryContext) {}

  /** What a list's resolver returns: nothing if the list was written here, and otherwise the items, for graphql-js. */
  async complete<Item>(
    items: readonly Item[],
    { session, writesLists }: ResolverContext,
    info: GraphQLResolveInfo,
  ): Promise<readonly Item[]> {
    if (!writesLists || items.length === 0 || !PLAIN_NODES.has(String(info.returnType))) return items;
    const context = new Trial(session, () => undefined);
    const out = new ByteWriter(Math.min(2 * CHUNK_BYTES, USUAL_ITEM_BYTES * (items.length + 1)));
    const json: Buffer[] = [];
    try {
      const { ofType } = getNullableType(info.returnType) as GraphQLList<GraphQLOutputType>;
      const write = writer(ofType, info.fieldNodes, { out, context, info });
      for (let k = 0; k < items.length; k++) {
        out.byte(k === 0 ? OPEN_LIST : COMMA);
        write(items[k]);
        if (out.length < CHUNK_BYTES) continue;
        json.push(Buffer.from(out.written()));
        out.length = 0;
        await this.query.pause();
      }
    } catch {
      this.query.signal.throwIfAborted();
      // graphql-js meets the same promise or error, and knows what to do with it.
      context.refund();
      return items;
    }
    out.byte(CLOSE_LIST);
    this.built.push({ path: responsePathAsArray(info.path), json: [...json, out.written()] });
    return [];
  }

  /** Puts a mark where each list belongs, where an error has not taken that away. Every response must pass through here. */
  markIn(data: unknown): void {
    type Branch = Record<string | number, unknown> | null | undefined;
    this.built.forEach(({ path }, k) => {
      if (!path) return;
      const parent = path.slice(0, -1).reduce((branch: Branch, key) => branch?.[key] as Branch, data as Branch);
      if (parent) parent[path[path.length - 1]] = `${this.mark}${k}`;
    });
  }

  /** Comes after `markIn`. It writes large data here too, with pauses, and leaves only a mark. No time limit stops that. */
  async writeLarge(result: { data?: unknown }): Promise<void> {
    if (!isLarge(result.data)) return;
    const context = new QueryContext();
    const json: Buffer[] = [];
    for (const piece of jsonPieces(result.data)) {
      json.push(...this.chunksOf(piece));
      await context.pause();
    }
    result.data = `${this.mark}${this.built.push({ json }) - 1}`;
  }

  /** Comes last. It puts what was written here where the marks are in the response's text. */
  async fillIn(text: string): Promise<string | Buffer> {
    if (this.built.length === 0) return text;
    const chunks = this.chunksOf(text);
    const whole = Buffer.allocUnsafe(chunks.reduce((sum, { length }) => sum + length, 0));
    const context = whole.length > CHUNK_BYTES ? new QueryContext() : undefined;
    let at = 0;
    for (const chunk of chunks) {
      at += chunk.copy(whole, at);
      if (context) await context.pause();
    }
    return whole;
  }

  private chunksOf(text: string): Buffer[] {
    const [head, ...rest] = text.split(`"${this.mark}`);
    const pieces = rest.flatMap((piece) => [
      ...this.built[parseInt(piece)].json,
      Buffer.from(piece.slice(piece.indexOf('"') + 1)),
    ]);
    return [Buffer.from(head), ...pieces];
  }
}

/** For `ResolverContext.once`. */
export function directLists(session: Session): DirectLists {
  return new DirectLists(new QueryContext(session.signal));
}
