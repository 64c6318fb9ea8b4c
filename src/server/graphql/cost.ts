// The cost of a query is about how many values its answer has. What the query itself tells is checked before it runs.
// What only the data tell, such as how many neighbors a point has, is counted as it comes.
import {
  getNamedType,
  getNullableType,
  GraphQLError,
  isIntrospectionType,
  isListType,
  isNonNullType,
  isObjectType,
  Kind,
  locatedError,
  responsePathAsArray,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  valueFromASTUntyped,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from 'graphql';
import type { ResolverContext } from '../../../resolvers/context.js';

/** What other things take in memory, in values. A match holds its strips, and an error its stack. */
const WEIGHTS = { row: 4, promise: 2, match: 20_000, error: 200 };
const CHARACTERS_PER_VALUE = 32;
/** Taken for the length of each list of the schema's own description. */
const INTROSPECTION_ITEMS = 10;

/** Stands for every further error of a refused request. As it has a path, graphql-js spends nothing on it. */
const UNSENT = new GraphQLError('The request was refused.', { path: [] });

type Variables = Readonly<Record<string, unknown>>;
/** The lengths that a root field's arguments give to the lists under it. */
type Lengths = Readonly<{ nodes: number; members: number }>;
const ONE_EACH: Lengths = { nodes: 1, members: 1 };

/** A field of a query, with its fragments written out. Those that a directive skips are counted too. */
interface Selected {
  readonly node: FieldNode;
  readonly field?: GraphQLField<unknown, unknown>;
  readonly weight: number;
  readonly length: number | keyof Lengths;
  readonly inner: readonly Selected[];
}

export class Costs {
  private readonly operations = new WeakMap<OperationDefinitionNode, readonly Selected[]>();
  private readonly itemCosts = new WeakMap<FieldNode, number>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly maxFirst: number,
  ) {}

  /** For a valid document, and variables that have yet to be checked. */
  expected(document: DocumentNode, operation: OperationDefinitionNode, given: Variables = {}): number {
    let roots = this.operations.get(operation);
    if (!roots) {
      const fragments = document.definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION);
      roots = this.select(operation.selectionSet, this.schema.getRootType(operation.operation), fragments);
      this.operations.set(operation, roots);
    }
    let variables = given;
    for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
      if (defaultValue) variables = { [variable.name.value]: valueFromASTUntyped(defaultValue), ...variables };
    }
    return roots.reduce((sum, root) => sum + this.rootCost(root, variables), 0);
  }

  /** Makes every resolver of the schema count what it gives, hand over a long list in turns, and do nothing once its request is refused. */
  chargeResolvers(): void {
    for (const type of Object.values(this.schema.getTypeMap())) {
      if (!isObjectType(type) || isIntrospectionType(type)) continue;
      for (const field of Object.values(type.getFields())) this.charge(field);
    }
  }

  private charge(field: GraphQLField<unknown, ResolverContext>): void {
    const { resolve } = field;
    const type = getNullableType(field.type);
    const isList = isListType(type);
    const isPaced = isList && isNonNullType(type.ofType);
    const isNested = isList && isListType(getNullableType(type.ofType));
    const itemCost = ({ fieldNodes }: GraphQLResolveInfo): number =>
      fieldNodes.reduce((sum, node) => sum + (this.itemCosts.get(node) ?? 1), 0);
    const paced = (list: unknown, context: ResolverContext, info: GraphQLResolveInfo): unknown => {
      if (!isPaced || !Array.isArray(list)) return list;
      const stopped = (reason: unknown): Error => locatedError(reason, info.fieldNodes, responsePathAsArray(info.path));
      return context.pace(list, { values: itemCost(info), isNested, stopped });
    };
    if (!resolve) {
      if (isList) {
        field.resolve = (parent, _, context, info) =>
          context.session.quota!.refusal ? null : paced((parent as Record<string, unknown>)[field.name], context, info);
      }
      return;
    }
    const count = (result: unknown, context: ResolverContext, info: GraphQLResolveInfo): unknown => {
      if (!info.path.prev && context.writes) context.written.push(String(info.path.key));
      if (isList && Array.isArray(result)) {
        // A page's cost was checked before the query ran.
        if (field.name !== 'nodes') context.spend(itemCost(info) * countItems(result));
        return paced(result, context, info);
      }
      if (typeof result === 'string' && result.length > CHARACTERS_PER_VALUE)
        context.spend(result.length / CHARACTERS_PER_VALUE);
      return result;
    };
    const fail = (error: unknown, context: ResolverContext, { fieldNodes }: GraphQLResolveInfo): never => {
      if (context.session.quota!.refusal) throw UNSENT;
      // Its line and column are found by reading the query up to it.
      context.spendOnError(error as Error, WEIGHTS.error + fieldNodes[0].loc!.start / CHARACTERS_PER_VALUE);
      throw error;
    };
    field.resolve = (parent, args, context, info) => {
      // Null is far cheaper than an error for each of a million cells, and the answer will not be sent.
      if (context.session.quota!.refusal) return null;
      if (!info.path.prev) context.completeVariables(info.variableValues);
      try {
        const result = resolve(parent, args, context, info);
        if (!(result instanceof Promise)) return count(result, context, info);
        const counted = result.then(
          (value) => count(value, context, info),
          (error) => fail(error, context, info),
        );
        // The next line may throw, and then nobody waits for it.
        counted.catch(() => undefined);
        context.spend(WEIGHTS.promise);
        return counted;
      } catch (error) {
        return fail(error, context, info);
      }
    };
  }

  private rootCost(root: Selected, variables: Variables): number {
    const argument = (name: string): unknown => {
      const node = root.node.arguments?.find((given) => given.name.value === name);
      const value = node && valueFromASTUntyped(node.value, variables);
      return value ?? root.field?.args.find((defined) => defined.name === name)?.defaultValue;
    };
    const [name, first] = [root.node.name.value, argument('first')];
    if (typeof first !== 'number') return costOf([root], ONE_EACH);
    // Its resolver refuses it, and says why.
    if (first < 0 || first > this.maxFirst) return 0;
    const { members } = (argument('input') ?? {}) as { members?: unknown };
    const lengths = { nodes: first, members: Array.isArray(members) ? members.length : 1 };
    const fixed = name === 'crossMatch' || name === 'neighbors' ? WEIGHTS.match : 0;
    return fixed + first * WEIGHTS.row + (name === 'nearest' ? first : 1) * costOf([root], lengths);
  }

  private select(
    set: SelectionSetNode | undefined,
    type: GraphQLNamedType | null | undefined,
    fragments: readonly FragmentDefinitionNode[],
  ): Selected[] {
    if (!set || !isObjectType(type)) return [];
    return set.selections.flatMap((node): Selected[] => {
      if (node.kind === Kind.INLINE_FRAGMENT) return this.select(node.selectionSet, type, fragments);
      const name = node.name.value;
      if (node.kind === Kind.FRAGMENT_SPREAD)
        return this.select(fragments.find((own) => own.name.value === name)!.selectionSet, type, fragments);
      const field = type.getFields()[name] ?? [SchemaMetaFieldDef, TypeMetaFieldDef].find((own) => own.name === name);
      const inner = this.select(node.selectionSet, getNamedType(field?.type), fragments);
      this.itemCosts.set(node, WEIGHTS.row + costOf(inner, ONE_EACH));
      const describes = isIntrospectionType(type) && isListType(getNullableType(field?.type));
      const length = name === 'nodes' || name === 'members' ? name : describes ? INTROSPECTION_ITEMS : 1;
      const weight = 1 + Math.floor((node.alias?.value.length ?? 0) / CHARACTERS_PER_VALUE);
      return [{ node, field, weight, length, inner }];
    });
  }
}

function countItems(list: readonly unknown[]): number {
  return list.reduce<number>((sum, item) => sum + (Array.isArray(item) ? item.length : 1), 0);
}

function costOf(fields: readonly Selected[], lengths: Lengths): number {
  let cost = 0;
  for (const { weight, length, inner } of fields)
    cost += weight + (typeof length === 'number' ? length : lengths[length]) * costOf(inner, lengths);
  return cost;
}
