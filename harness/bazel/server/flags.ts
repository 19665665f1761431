import { win32 } from 'node:path';
import { EnvironmentError } from '../../basics/errors.js';
import type { Installation } from '../install/installation.js';
import { platformLabel, type PlatformSpec } from '../probes/packages.js';

/** Without `--host_platform`, a missing toolchain silently moves the action to the real machine. */
export function platformFlags(exec: PlatformSpec, target: PlatformSpec): string[] {
  const [execLabel, targetLabel] = [platformLabel(exec), platformLabel(target)];
  return [`--platforms=${targetLabel}`, `--host_platform=${execLabel}`, `--extra_execution_platforms=${execLabel}`];
}

/** Bazel splits the value at each `:`, on Windows too, so there the folder goes by its way from the workspace. */
export function packagePathFlag(folder: string, workspace: string, os: string): string {
  const path = os === 'windows' ? `%workspace%/${win32.relative(workspace, folder).replaceAll('\\', '/')}` : folder;
  if (!path.includes(':')) return `--package_path=%workspace%:${path}`;
  throw new EnvironmentError(
    `Bazel cannot load packages from ${folder}: ${os === 'windows' ? 'the workspace is on another drive' : 'it has a ":"'}.`,
    `Set TOOLCHAIN_MATRIX_CACHE to a folder ${os === 'windows' ? "on the workspace's drive" : 'with no ":" in its path'}.`,
  );
}

/** What keeps a build from writing into the workspace, and from refusing a test whose target is not its exec. */
export function buildFlags({ major }: Pick<Installation, 'major'>): string[] {
  return [
    '--lockfile_mode=off',
    '--experimental_convenience_symlinks=ignore',
    '--keep_going',
    '--skip_incompatible_explicit_targets',
    ...(major >= 9 ? ['--no@bazel_tools//tools/test:incompatible_use_default_test_toolchain'] : []),
  ];
}

/** Output that can be parsed, whatever .bazelrc says. */
export const OUTPUT_FLAGS = [
  '--color=no',
  '--curses=no',
  '--noshow_timestamps',
  '--show_progress',
  '--ui_event_filters=+info,+error,+stdout,+stderr',
];

/** Each call builds on the analysis of the one before, and reads files that a remote build would leave remote. */
export const STATE_FLAGS = [
  '--keep_state_after_build',
  '--track_incremental_state',
  '--nodiscard_analysis_cache',
  '--allow_analysis_cache_discard',
  '--remote_download_outputs=all',
  // Bazel 7 cannot otherwise analyse a test below a probe.
  '--experimental_retain_test_configuration_across_testonly',
];

/** The filters have been applied to the build targets, and would drop our probes. */
export const PROBE_FLAGS = ['--build_tag_filters=', '--nobuild_tests_only'];

export const QUERY_FLAGS = ['--implicit_deps', '--tool_deps', '--include_aspects', '--consistent_labels'];

/** Those of a user's flags that `query` takes too, and that decide which repositories there are. */
export function repositoryFlags(flags: string[]): string[] {
  return flags.filter((flag) =>
    /^--(no)?(registry|override_(module|repository)|inject_repository|repo_env|enable_(bzlmod|workspace)|distdir|deleted_packages|incompatible_autoload_externally)\b/.test(
      flag,
    ),
  );
}
