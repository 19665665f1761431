// Bundles harness/ into dist/. With --types, also writes the declarations that the package ships.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { thirdPartyNotices } from './notices.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = {
  cli: 'harness/cli/main.ts',
  index: 'harness/index.ts',
  vitest: 'harness/vitest/index.ts',
  action: 'harness/github/main.ts',
  train: 'harness/cli/train.ts',
};
const forPackage = process.argv.includes('--types');

const options = {
  absWorkingDir: root,
  outdir: 'dist',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // Every other package is bundled, and so is a devDependency: loading their hundreds of files took longer than `plan`
  // may. The Action always runs in a clone, which has @actions/core.
  external: [...Object.keys({ ...dependencies, ...peerDependencies }), '@actions/core'],
  // CommonJS packages `require` Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module';\nconst require = requireFrom(import.meta.url);",
  },
  logLevel: 'warning',
};

// Only a package must be free of old chunks. Otherwise they stay, since a run that is under way may yet load them.
if (forPackage) rmSync(join(root, 'dist'), { recursive: true, force: true });
const { metafile } = await build({ ...options, entryPoints: entries, splitting: true, metafile: true });
writeFileSync(join(root, 'dist', 'THIRD-PARTY-NOTICES.txt'), thirdPartyNotices(root, metafile));

if (forPackage) (await import('./declarations.js')).writeDeclarations(root, [entries.index, entries.vitest]);
