import { execFileSync } from 'node:child_process';
import which from 'which';
import { temporaryFolder } from './folders.js';
import { needs } from './needs.js';

export function git(folder, ...args) {
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false', 'core.autocrlf=false'];
  const flags = settings.flatMap((setting) => ['-c', setting]);
  return execFileSync('git', [...flags, ...args], { cwd: folder, encoding: 'utf8', stdio: 'pipe' }).trim();
}

/** A temporary git repository with `files` in one commit. */
export function temporaryRepository(context, files) {
  needs(context, which.sync('git', { nothrow: true }), 'git is not on PATH');
  const folder = temporaryFolder(files);
  git(folder, 'init', '-q');
  git(folder, 'add', '-A');
  git(folder, 'commit', '-qm', 'Start');
  return { folder, commit: git(folder, 'rev-parse', 'HEAD') };
}
