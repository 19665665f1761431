// Bundles harness/ into dist/. With --types, also writes the declarations that the package ships.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { thirdPartyNotices } from './notices.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = {
  cli: 'harness/cli/bin.ts',
  index: 'harness/index.ts',
  vitest: 'harness/vitest/index.ts',
  action: 'harness/github/main.ts',
};
const forPackage = process.argv.includes('--types');

// esbuild drops unused parts of a namespace only when it is imported as one. The rest of zod is 500 kB, mostly languages.
const zodAsNamespace = {
  name: 'zod-as-namespace',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace("import { z } from 'zod'", "import * as z from 'zod'"),
      loader: 'ts',
    }));
  },
};

const planAlone = {
  name: 'plan-alone',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/commands\// }, ({ path }) =>
      path.endsWith('/plan.js') ? undefined : { external: true },
    );
  },
};

const common = {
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
const [{ metafile }] = await Promise.all([
  build({ ...common, entryPoints: entries, splitting: true, metafile: true, plugins: [zodAsNamespace] }),
  // See harness/cli/bin.ts.
  build({
    ...common,
    entryPoints: { 'cli-plan': 'harness/cli/main.ts' },
    minifyWhitespace: true,
    plugins: [planAlone],
  }),
]);
writeFileSync(join(root, 'dist', 'THIRD-PARTY-NOTICES.txt'), thirdPartyNotices(root, metafile));

if (forPackage) (await import('./declarations.js')).writeDeclarations(root, [entries.index, entries.vitest]);
