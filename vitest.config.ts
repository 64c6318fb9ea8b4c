import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const BUILT = fileURLToPath(new URL('dist', import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      // Without this, tests get graphql's ES module and Apollo gets its CommonJS one.
      { find: /^graphql$/, replacement: createRequire(import.meta.url).resolve('graphql') },
      // Tests run the built code, as its worker threads and commands must anyway.
      { find: /^(?:\.\.\/)+(src|resolvers)\//, replacement: `${BUILT}/$1/` },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/each-file.ts',
    isolate: false,
    server: { deps: { external: [/\/dist\/(src|resolvers)\//] } },
    // Vitest would leave one of two cores free, though tests mostly wait for the processes that they start.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
