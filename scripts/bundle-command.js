// Joins the modules of the built command, and of the threads that it starts, into a few files. Node takes about a
// millisecond to load each, and they are hundreds.
import { rmSync } from 'node:fs';
import { build } from 'esbuild';

// As deep as dist/src, so that package-root.js finds the same root from there.
const outdir = 'dist/command';
rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: {
    run: 'dist/src/cli/run.js',
    'task-worker': 'dist/src/formats/threads/worker.js',
  },
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
});
