// Bundles the benchmark, which is TypeScript, and runs it.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const outfile = new URL('../node_modules/.cache/bench.mjs', import.meta.url);
await build({
  entryPoints: [fileURLToPath(new URL('../bench/main.ts', import.meta.url))],
  outfile: fileURLToPath(outfile),
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  logLevel: 'warning',
});
await import(outfile.href);
