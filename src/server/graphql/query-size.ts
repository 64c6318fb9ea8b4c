// Limits on the text of a GraphQL query. They come before validation, some of whose rules take quadratic time.
import {
  GraphQLError,
  Kind,
  parse,
  TokenKind,
  type ASTNode,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type SelectionSetNode,
} from 'graphql';
import { badInput, limitExceeded, quoted } from '../../errors.js';
import type { Settings } from '../../gateway/settings.js';
import { mostBrackets, nestedTooDeep } from '../limits/json-size.js';
import { restIfLong } from '../../query-context.js';

type QueryLimits = Pick<Settings, 'maxDepth' | 'maxTokens' | 'maxAliases' | 'maxFields'>;

/** Locating an error takes a pass over the text and its lines, so they are bounded along with the tokens. */
const PER_TOKEN = { characters: 20, lines: 1 / 4 };
/** Validation compares fields of one name, and fragments, in pairs. This many characters take it about 0.1 s. */
const MOST_COMPARED = 1_000_000;
/** More than any field takes. Repeats of one are all located in its error. */
const MOST_ARGUMENTS = 32;

/** Gives the parsed query, unless it has an error of syntax, which is left for Apollo to report. */
export async function checkQuerySize(text: string, limits: QueryLimits): Promise<DocumentNode | undefined> {
  await restIfLong(text);
  const document = parseWithin(text, limits);
  if (!document) return undefined;
  await restIfLong(text);
  const deepest = mostBrackets(limits.maxDepth);
  for (let token = document.loc!.startToken.next, depth = 0; token; token = token.next) {
    if (token.kind === TokenKind.BRACE_R || token.kind === TokenKind.BRACKET_R) depth--;
    else if ((token.kind === TokenKind.BRACE_L || token.kind === TokenKind.BRACKET_L) && ++depth > deepest)
      throw nestedTooDeep('The query', limits.maxDepth);
  }
  new Expansion(document, limits).check();
  return document;
}

function parseWithin(text: string, { maxTokens, maxDepth }: QueryLimits): DocumentNode | undefined {
  const [characters, lines] = [maxTokens * PER_TOKEN.characters, Math.ceil(maxTokens * PER_TOKEN.lines)];
  const tooLong = (most: string): Error =>
    limitExceeded(`The text of a query may have ${most}. Send rows, corners and other long values as variables.`);
  if (text.length > characters) throw tooLong(`${characters} characters`);
  if (text.length > lines && text.split(/\r\n?|\n/, lines + 1).length > lines) throw tooLong(`${lines} lines`);
  try {
    return parse(text, { maxTokens });
  } catch (error) {
    if (error instanceof RangeError) throw nestedTooDeep('The query', maxDepth);
    if (error instanceof GraphQLError && error.message.includes(`${maxTokens} tokens`))
      throw tooLong(`${maxTokens} tokens`);
    return undefined;
  }
}

function lengthOf({ loc }: ASTNode): number {
  return loc!.end - loc!.start;
}

/** Walks a document with its fragments written out, and stops at the first limit, so its own time is bounded too. */
class Expansion {
  private readonly fragments = new Map<string, FragmentDefinitionNode>();
  private readonly used = new Set<ASTNode>();
  private parts = 0;
  private aliases = 0;
  private compared = 0;

  constructor(
    private readonly document: DocumentNode,
    private readonly limits: QueryLimits,
  ) {
    for (const node of document.definitions)
      if (node.kind === Kind.FRAGMENT_DEFINITION) this.fragments.set(node.name.value, node);
  }

  check(): void {
    const { definitions } = this.document;
    this.count(definitions.length);
    for (const node of definitions) {
      if (node.kind !== Kind.OPERATION_DEFINITION) continue;
      this.count(node.variableDefinitions?.length ?? 0);
      this.walk([node.selectionSet], 1);
    }
    // A fragment that nothing uses is validated all the same.
    for (const node of definitions)
      if (node.kind === Kind.FRAGMENT_DEFINITION && !this.used.has(node)) this.walk([node.selectionSet], 1);
  }

  /** `sets` are those that merge into one object of the answer. */
  private walk(sets: readonly SelectionSetNode[], depth: number): void {
    const { maxDepth, maxAliases } = this.limits;
    if (depth > maxDepth) throw nestedTooDeep('The query', maxDepth);
    const byKey = new Map<string, FieldNode[]>();
    let spreads = 0;
    const collect = ({ selections }: SelectionSetNode, within: readonly ASTNode[]): void => {
      if (within.length > maxDepth) throw nestedTooDeep('A fragment', maxDepth);
      for (const node of selections) {
        this.count(1 + (node.directives?.length ?? 0));
        if (node.kind === Kind.FIELD) {
          const key = (node.alias ?? node.name).value;
          if (!byKey.get(key)?.push(node)) byKey.set(key, [node]);
          if (node.alias && ++this.aliases > maxAliases)
            throw limitExceeded(`A query may have ${maxAliases} aliases. Send several, or match inline rows instead.`);
          if (node.arguments!.length > MOST_ARGUMENTS) throw badInput(`${quoted(key)} has too many arguments.`);
        } else if (node.kind === Kind.INLINE_FRAGMENT) collect(node.selectionSet, [...within, node]);
        else {
          const fragment = this.fragments.get(node.name.value);
          if (!fragment) continue;
          if (within.includes(fragment)) throw badInput(`The fragment ${quoted(node.name.value)} spreads itself.`);
          this.compare(spreads++ + (this.used.has(fragment) ? lengthOf(fragment) : 0));
          this.used.add(fragment);
          collect(fragment.selectionSet, [...within, fragment]);
        }
      }
    };
    for (const set of sets) collect(set, []);
    for (const fields of byKey.values()) {
      this.compare((fields.length - 1) * fields.reduce((sum, field) => sum + lengthOf(field), 0));
      const inner = fields.flatMap(({ selectionSet }) => selectionSet ?? []);
      if (inner.length > 0) this.walk(inner, depth + 1);
    }
  }

  private count(parts: number): void {
    const { maxFields } = this.limits;
    if ((this.parts += parts) > maxFields)
      throw limitExceeded(`A query may have ${maxFields} fields, with its fragments written out. Split it.`);
  }

  private compare(characters: number): void {
    if ((this.compared += characters) > MOST_COMPARED)
      throw limitExceeded('The query repeats its fields or fragments too often. Select each once.');
  }
}
