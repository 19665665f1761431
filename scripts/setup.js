// Brings a clone to the point where dist/ runs: installs what the lockfile asks for, if needed, and builds.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const readJson = (path) => JSON.parse(readFileSync(new URL(path, root), 'utf8'));

const installed = Object.entries(readJson('package-lock.json').packages).every(([folder, { version, optional }]) => {
  const manifest = `${folder}/package.json`;
  return !folder || optional || (existsSync(new URL(manifest, root)) && readJson(manifest).version === version);
});

if (!installed) {
  // npm names its own entry point, which spares us a shell for npm.cmd on Windows.
  const npm = process.env.npm_execpath;
  if (!npm) throw new Error('The dependencies are not installed. Run `npm run build`.');
  const flags = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
  execFileSync(process.execPath, [npm, ...flags], { cwd: root, stdio: ['ignore', 2, 2] });
}
await import('./build.js');
