import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isOn, type Option } from '../rc/options.js';
import { supports } from '../unstable/versions.js';

/**
 * Where Bazel gets a project's dependencies from. Bazel would write an empty MODULE.bazel into a project that has none,
 * so for `workspace` we turn modules off, and for `nothing` it runs in a folder of ours that has that empty file.
 */
export type WorkspaceMode = 'module' | 'workspace' | 'nothing';

export function workspaceModeOf(workspace: string, version: string, options: Option[]): WorkspaceMode {
  if (existsSync(join(workspace, 'MODULE.bazel'))) return 'module';
  if (supports(version, 'workspaceRemoved')) return 'nothing';
  return (isOn(options, 'enable_workspace') ?? !supports(version, 'workspaceOffByDefault')) ? 'workspace' : 'nothing';
}

export function hasWorkspaceFile(workspace: string): boolean {
  return ['WORKSPACE', 'WORKSPACE.bazel'].some((name) => existsSync(join(workspace, name)));
}
