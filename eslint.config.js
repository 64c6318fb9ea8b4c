import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Imports point one way: a folder may use its own layer and those below it.
const LAYERS = [
  ['src/cli', 'src/library'],
  ['src/server'],
  ['resolvers', 'src/vo'],
  ['src/gateway'],
  ['src/jobs'],
  ['src/adql'],
  ['src/federation'],
  ['src/catalog'],
  ['src/import'],
  ['src/store', 'src/cache', 'src/formats'],
  ['src/match', 'src/indexing'],
  ['src/region'],
  ['src/sphere'],
  ['src/table'],
];
const PURE = ['src/match', 'src/indexing', 'src/region', 'src/sphere', 'src/table'];

const importDirections = LAYERS.flatMap((folders, depth) =>
  folders.map((folder) => {
    const above = LAYERS.slice(0, depth).flat();
    const patterns = above.map((name) => ({
      regex: `^(\\.\\./)+(src/)?${name.replace('src/', '')}/`,
      message: `${folder} lies below ${name}: see docs/architecture.md.`,
    }));
    if (folder !== 'src/store') {
      patterns.push({ regex: '^(mysql2|better-sqlite3)', message: 'Only src/store talks to databases.' });
    }
    if (PURE.includes(folder)) patterns.push({ regex: '^[^.]', message: `${folder} is pure: it imports no package.` });
    return { files: [`${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
  }),
);

export default defineConfig(
  { ignores: ['dist', '**/generated.ts', '**/generated/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts', 'resolvers/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      eqeqeq: ['error', 'always', { null: 'ignore' }],
    },
  },
  { files: ['web/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  importDirections,
);
