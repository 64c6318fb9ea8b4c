import { readdirSync, readFileSync } from 'node:fs';
import { makeExecutableSchema } from '@graphql-tools/schema';
import type { GraphQLSchema } from 'graphql';
import { resolvers } from '../../../resolvers/index.js';
import { packagePath } from '../../package-root.js';

export function readTypeDefs(): string[] {
  const files = readdirSync(packagePath('schema')).filter((name) => name.endsWith('.graphql'));
  return files.sort().map((name) => readFileSync(packagePath(`schema/${name}`), 'utf8'));
}

export function loadSchema(): GraphQLSchema {
  const schema = makeExecutableSchema({ typeDefs: readTypeDefs(), resolvers });
  // A scalar's resolver replaces its description too.
  for (const type of Object.values(schema.getTypeMap())) type.description ??= type.astNode?.description?.value;
  return schema;
}
