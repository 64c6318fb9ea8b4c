// graphql-js checks a request's variables in one step, which takes a microsecond for each value. So their long lists
// are checked here first, a run at a time, and it is shown empty lists in their place.
import {
  coerceInputValue,
  getNullableType,
  GraphQLError,
  isInputObjectType,
  isListType,
  typeFromAST,
  type GraphQLInputType,
  type GraphQLSchema,
  type OperationDefinitionNode,
} from 'graphql';
import { inspect } from 'graphql/jsutils/inspect.js';
import { isLarge, runsOf } from '../../slicing/runs.js';
import type { QueryContext } from '../../query-context.js';
import { flatCoercer } from './flat-input.js';

type Path = readonly (string | number)[];
type Variables = Record<string, unknown>;

/** It must throw. */
type Refuse = (path: Path, value: unknown, error: GraphQLError) => never;

/** An input without its long lists. */
interface Lean<T = unknown> {
  readonly value: T;
  /** Puts them into what graphql-js has made of `value`. */
  restore(coerced: unknown): void;
}

/** As `coerceInputValue`, with pauses. */
export async function coerceInput(
  value: unknown,
  type: GraphQLInputType,
  context: QueryContext,
  refuse: Refuse,
): Promise<unknown> {
  const lean = await takeLists(value, type, context, refuse);
  const coerced = coerceInputValue(lean.value, type, refuse);
  lean.restore(coerced);
  return coerced;
}

/** It refuses a bad item in the words of graphql-js. */
export function takeVariableLists(
  schema: GraphQLSchema,
  { variableDefinitions = [] }: OperationDefinitionNode,
  variables: Variables,
  context: QueryContext,
): Promise<Lean<Variables>> {
  const definitions = new Map(variableDefinitions.map((node) => [node.variable.name.value, node]));
  const types = variableDefinitions.map(
    ({ variable, type }) => [variable.name.value, typeFromAST(schema, type) as GraphQLInputType] as const,
  );
  return takeFromFields(variables, types, context, ([name, ...path], value, { message }) => {
    const place = name + path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
    throw new GraphQLError(`Variable "$${name}" got invalid value ${inspect(value)} at "${place}"; ${message}`, {
      nodes: definitions.get(name as string),
      extensions: { code: 'BAD_USER_INPUT', http: { status: 400 } },
    });
  });
}

async function takeLists(value: unknown, type: GraphQLInputType, context: QueryContext, refuse: Refuse): Promise<Lean> {
  const inner = getNullableType(type);
  if (isListType(inner)) {
    // A lone item stands for a list of one.
    const isList = Array.isArray(value);
    const items: unknown[] = isList ? value : [value];
    const done: unknown[] = [];
    const quickly = flatCoercer(inner.ofType);
    for (const { start, end, large } of runsOf(items)) {
      if (large)
        done.push(await coerceInput(items[start], inner.ofType, context, isList ? under(start, refuse) : refuse));
      else
        for (let k = start; k < end; k++)
          done.push(quickly?.(items[k]) ?? coerceInputValue(items[k], inner.ofType, under(k, refuse)));
      await context.pause();
    }
    return { value: [], restore: (list) => done.forEach((item) => (list as unknown[]).push(item)) };
  }
  if (!isInputObjectType(inner) || typeof value !== 'object' || Array.isArray(value)) return { value, restore() {} };
  const types = Object.values(inner.getFields()).map(({ name, type }) => [name, type] as const);
  return takeFromFields(value as Variables, types, context, refuse);
}

async function takeFromFields(
  object: Variables,
  types: readonly (readonly [string, GraphQLInputType])[],
  context: QueryContext,
  refuse: Refuse,
): Promise<Lean<Variables>> {
  const taken = new Map<string, Lean>();
  for (const [name, type] of types) {
    if (isLarge(object[name])) taken.set(name, await takeLists(object[name], type, context, under(name, refuse)));
  }
  return {
    value: { ...object, ...Object.fromEntries([...taken].map(([name, { value }]) => [name, value])) },
    restore: (coerced) => taken.forEach((lean, name) => lean.restore((coerced as Variables)[name])),
  };
}

function under(key: string | number, refuse: Refuse): Refuse {
  return (path, value, error) => refuse([key, ...path], value, error);
}
