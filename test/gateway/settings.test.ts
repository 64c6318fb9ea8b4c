import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package-root.js';
import { loadSettings, SETTING_NAMES } from '../../src/gateway/settings.js';
import { writeFile } from '../support/stack.js';
import { throwAsCommand } from '../support/words.js';

test('a flag beats a variable, which beats the config file', () => {
  const config = writeFile('settings.yaml', 'port: 1\nhost: file\nmaxFirst: 5\n');
  const variables = { SKYGRAPH_PORT: '2', SKYGRAPH_HOST: 'variable', SKYGRAPH_DB: 'sqlite:a b.sqlite, mysql://u@h/d' };
  expect(loadSettings({ config, port: '3' }, variables)).toMatchObject({
    port: 3,
    host: 'variable',
    maxFirst: 5,
    timeoutSeconds: 30,
    db: ['sqlite:a b.sqlite', 'mysql://u@h/d'],
  });
});

test('a bad or unknown setting is named', async () => {
  const bad = async () => loadSettings({}, { SKYGRAPH_MAX_FIRST: 'many' });
  await expect(bad()).rejects.toThrow('The setting maxFirst: ');
  await expect(bad().catch(throwAsCommand)).rejects.toThrow('maxFirst (--max-first, SKYGRAPH_MAX_FIRST)');
  expect(() => loadSettings({ config: writeFile('typo.json', '{"prot": 1}') }, {})).toThrow(/typo\.json.*"prot"/);
});

test('the manual has a row for every setting', () => {
  const manual = readFileSync(packagePath('docs/operations.md'), 'utf8');
  const firstCells = manual.match(/^\|[^|]*/gm)!.join();
  expect(SETTING_NAMES.filter((name) => !firstCells.includes(`\`${name}\``))).toEqual([]);
});
