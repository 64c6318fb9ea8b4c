import type { Command } from 'commander';
import { withExample } from './options.js';

export function addSchema(program: Command): void {
  const command = program.command('schema').description('Print the GraphQL schema, as SDL.');
  withExample(command, 'skygraph schema > skygraph.graphql');
  command.action(async () => {
    const [{ printSchema }, { loadSchema }] = await Promise.all([
      import('graphql'),
      import('../server/graphql/schema.js'),
    ]);
    console.log(printSchema(loadSchema()));
  });
}
