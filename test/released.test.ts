// What a released program may rely on, besides the schema. The lists in test/fixtures only ever grow.
import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { open } from 'skygraph';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { makeProgram } from '../src/cli/program.js';
import { packagePath } from '../src/package-root.js';
import { newDatabase } from './support/stack.js';

const read = (path: string) => JSON.parse(readFileSync(packagePath(path), 'utf8'));

/** As lines such as `import --name=`, where the sign marks a flag that takes a value, or `match --find=best`. */
function flagsOf(program: Command): string[] {
  return program.commands.flatMap((command) => [
    command.name(),
    ...command.options.flatMap(({ long, required, argChoices = [''] }) =>
      argChoices.map((choice) => `${command.name()} ${long}${required ? '=' : ''}${choice}`),
    ),
  ]);
}

const demandsOf = (program: Command) =>
  program.commands.flatMap((command) => [
    ...command.options.filter(({ mandatory }) => mandatory).map(({ long }) => `${command.name()} ${long}`),
    ...command.registeredArguments.flatMap(({ required }, k) =>
      required ? `${command.name()} argument ${k + 1}` : [],
    ),
  ]);

test('every released command and flag is still there, and no released command demands more', () => {
  const { flags, demands } = read('test/fixtures/released-flags.json');
  const program = makeProgram();
  expect(flags.length).toBeGreaterThan(100);
  expect(flags.filter((flag: string) => !flagsOf(program).includes(flag))).toEqual([]);
  const ofReleased = demandsOf(program).filter((demand) => flags.includes(demand.split(' ')[0]));
  expect(ofReleased.filter((demand) => !demands.includes(demand))).toEqual([]);
});

test('the package exports what is listed and nothing else, so that each new promise is made on purpose', async () => {
  const listed = read('test/fixtures/released-exports.json');
  const found: Record<string, string[]> = {};
  for (const [entry, path] of Object.entries<string>(read('package.json').exports)) {
    const declarations = path.endsWith('.js') ? readFileSync(packagePath(path.replace(/\.js$/, '.d.ts')), 'utf8') : '';
    found[entry] = ts
      .createSourceFile('entry.d.ts', declarations, ts.ScriptTarget.Latest)
      .statements.flatMap((statement: any) => {
        expect(ts.isExportDeclaration(statement) && !statement.exportClause).toBe(false);
        if (statement.exportClause) return [...statement.exportClause.elements];
        const isExported = statement.modifiers?.some(({ kind }: any) => kind === ts.SyntaxKind.ExportKeyword);
        return isExported ? [...(statement.declarationList?.declarations ?? [statement])] : [];
      })
      .map(({ name }) => name.text)
      .sort();
  }
  const sky = await open({ db: await newDatabase('sqlite') });
  await sky.close();
  expect({ ...found, Skygraph: Object.keys(sky).sort() }).toEqual(listed);

  const manual = readFileSync(packagePath('docs/library.md'), 'utf8');
  const names = Object.values<string[]>(listed).flat();
  expect(names.filter((name) => !new RegExp(`\`(sky\\.)?${name}\\b`).test(manual))).toEqual([]);
});
