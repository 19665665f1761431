import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UsageError } from '../basics/errors.js';
import { CATALOGUE } from '../platforms/catalogue.js';
import { builtInPlatform, suggestPlatform } from '../platforms/names.js';
import type { Platform } from '../platforms/platform.js';
import { shownPath } from '../scenario/yaml/file.js';
import type { Scenario } from '../scenario/scenario.js';
import { isWorkspace } from '../scenario/workspace.js';

export const AUDIT = 'audit';

const DEFAULT_PLATFORMS = ['macos-arm64', 'ubuntu-x86_64', 'ubuntu-aarch64'];

export interface AuditOptions {
  /** A folder in the workspace. Default: the working folder. */
  folder?: string;
  /** Target patterns. Default: `//...`. */
  targets?: string[];
  /** Names of built-in platforms. */
  exec?: string[];
  target?: string[];
  offline?: boolean;
}

/** The scenario that has a matrix and expects nothing, so that only the built-in checks apply. */
export function auditScenario(options: AuditOptions): Scenario {
  const { offline = false, targets = [] } = options;
  const execPlatforms = platformsNamed(options.exec ?? DEFAULT_PLATFORMS, 'exec');
  const targetPlatforms = platformsNamed(options.target ?? DEFAULT_PLATFORMS, 'target');
  const folder = workspaceAround(options.folder ?? '.');
  const buildTargets = targets.every((pattern) => pattern.startsWith('-')) ? ['//...', ...targets] : targets;
  const place = { file: shownPath(folder, process.cwd()) };
  const common = { axes: {}, buildTargets, expect: [], allow: [], place };
  return {
    name: AUDIT,
    file: place.file,
    folder,
    // The platforms are left out, so that the audits of several machines can be merged.
    digest: createHash('sha256').update(JSON.stringify({ buildTargets, offline })).digest('hex'),
    platforms: CATALOGUE,
    offline,
    requires: [],
    variants: execPlatforms.flatMap((exec) =>
      targetPlatforms.map((target) => ({ exec, target, buildFlags: target.flags ?? [], ...common })),
    ),
    places: { name: place, workspace: place },
  };
}

function platformsNamed(names: string[], side: string): Platform[] {
  const platforms = names.map((typed) => {
    const platform = builtInPlatform(typed);
    if (platform) return platform;
    throw new UsageError(
      `Unknown ${side} platform "${typed}".`,
      `${suggestPlatform(typed, CATALOGUE)} A platform of your own needs a scenario.`,
    );
  });
  return [...new Set(platforms)];
}

function workspaceAround(typed: string): string {
  const start = resolve(typed);
  if (!existsSync(start)) {
    const remedy = /^(\/\/|@|:)/.test(typed) ? `Targets go after two dashes: -- ${typed}` : 'Name a Bazel workspace.';
    throw new UsageError(`There is no folder "${typed}".`, remedy);
  }
  if (!statSync(start).isDirectory()) {
    throw new UsageError(
      `"${typed}" is a file.`,
      'Name a Bazel workspace. For a scenario, use `toolchain-matrix run`.',
    );
  }
  for (let folder = start; ; folder = dirname(folder)) {
    if (isWorkspace(folder)) return folder;
    if (dirname(folder) === folder) break;
  }
  throw new UsageError(
    `${start} is in no Bazel workspace: no folder at or above it has a MODULE.bazel, REPO.bazel or WORKSPACE.`,
    'Name a Bazel workspace, or change into one.',
  );
}
