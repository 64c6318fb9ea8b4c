import {
  getNullableType,
  isInputObjectType,
  isLeafType,
  isNonNullType,
  type GraphQLInputType,
  type GraphQLLeafType,
} from 'graphql';

/**
 * For an input type of scalars and enums alone, such as a row or a corner: what makes of a value what `coerceInputValue`
 * would, several times as fast. It gives undefined for a value that is in any way amiss, which is left to graphql-js.
 */
export function flatCoercer(type: GraphQLInputType): ((value: unknown) => object | undefined) | undefined {
  const inner = getNullableType(type);
  if (!isInputObjectType(inner) || inner.isOneOf) return undefined;
  const fields: { name: string; leaf: GraphQLLeafType; isRequired: boolean }[] = [];
  for (const { name, type, defaultValue } of Object.values(inner.getFields())) {
    const leaf = getNullableType(type);
    if (!isLeafType(leaf) || defaultValue !== undefined) return undefined;
    fields.push({ name, leaf, isRequired: isNonNullType(type) });
  }
  return (value) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined;
    const coerced: Record<string, unknown> = {};
    let found = 0;
    try {
      for (const { name, leaf, isRequired } of fields) {
        const given = (value as Record<string, unknown>)[name];
        if (isRequired && (given === undefined || given === null)) return undefined;
        if (given === undefined) continue;
        if ((coerced[name] = given === null ? null : leaf.parseValue(given)) === undefined) return undefined;
        found++;
      }
    } catch {
      return undefined;
    }
    return found === Object.keys(value).length ? coerced : undefined;
  };
}
