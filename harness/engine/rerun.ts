import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Cell } from '../matrix/cell.js';
import { shownPath } from '../scenario/yaml/file.js';
import type { RunOptions } from './options.js';

/**
 * The words of a command that repeats one cell on any machine, from the root of its repository. It leaves out what
 * another machine may not have: the path of a Bazel, and the means to go deeper than `resolve`.
 */
export function rerunWords(cell: Cell, options: RunOptions, bazelVersion: string | null): string[] {
  const { depth, runner = 'host', bazelFlags = [], timeout, strict, supported, batch } = options;
  const flags = [
    ...(bazelVersion !== null && cell.axes.bazel === undefined ? ['--bazel', bazelVersion] : []),
    ...(depth === 'resolve' ? ['--depth', depth] : []),
    ...(runner === 'host' ? [] : ['--runner', runner]),
    ...bazelFlags.map((flag) => `--bazel-flag=${flag}`),
    ...(timeout === undefined ? [] : ['--timeout', String(timeout)]),
    ...(strict ? ['--strict'] : []),
    ...(batch === false ? ['--no-batch'] : []),
  ];
  const source = resolve(cell.place.file);
  const path = shownPath(source, repositoryRoot(source) ?? process.cwd()).replace(/^-/, './-');
  // An audit has no file: its place is the workspace.
  if (!statSync(source, { throwIfNoEntry: false })?.isDirectory()) {
    return ['toolchain-matrix', 'run', path, '--only', cell.id, ...flags];
  }
  const targets = cell.buildTargets.join() === '//...' ? [] : ['--', ...cell.buildTargets];
  return [
    'toolchain-matrix',
    'audit',
    ...(path === '.' ? [] : [path]),
    ...auditFlags(cell, supported),
    ...flags,
    ...targets,
  ];
}

function auditFlags({ exec, target, offline, allow, testTargets }: Cell, supported?: boolean): string[] {
  // Only a target that comes from a config has flags.
  const config = target.flags?.[0]?.split(/=(.*)/s, 2);
  return [
    '--exec',
    exec.label ?? exec.name,
    ...(config ?? ['--target', target.label ?? target.name]),
    ...allow.flatMap(({ check, path }) => ['--allow', path === undefined ? check : `${check}:${path}`]),
    ...(supported ? ['--supported'] : []),
    ...(testTargets ? ['--tests'] : []),
    ...(offline ? ['--offline'] : []),
  ];
}

function repositoryRoot(path: string): string | undefined {
  if (existsSync(join(path, '.git'))) return path;
  return dirname(path) === path ? undefined : repositoryRoot(dirname(path));
}
