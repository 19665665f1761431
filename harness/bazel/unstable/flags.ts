// Flags that are experimental, deprecated, or meant for a migration.
import { win32 } from 'node:path';
import { EnvironmentError } from '../../basics/errors.js';
import { NEWEST_MAJOR, supports } from './versions.js';

export const TEST_TOOLCHAIN_SETTING = '@bazel_tools//tools/test:incompatible_use_default_test_toolchain';

export const NO_SYMLINKS_FLAG = '--experimental_convenience_symlinks=ignore';

/** Bazel 7 cannot otherwise analyse a test below a probe. */
export const RETAIN_TESTS_FLAG = '--experimental_retain_test_configuration_across_testonly';

/**
 * An edit marks much of a warm server's analysis as doubtful, and Bazel deletes what the next call does not confirm.
 * Our first call only loads, so without this an edit could cost the whole analysis.
 */
export const KEEP_DIRTY_NODES_FLAG = '--version_window_for_dirty_node_gc=-1';

/**
 * A hard link for another host's server changes a file's ctime, and Bazel would then fetch its repository again. Nobody
 * edits our output bases, and local modules, which lie outside them, are still watched.
 */
export const TRUST_FETCHED_FILES_FLAG = '--noexperimental_check_external_repository_files';

/** Each call looks for changed files, by default on 200 new threads. To start those takes longer than the search. */
export const FEW_FILE_THREADS_FLAG = '--experimental_fsvc_threads=8';

/**
 * With these `flags`, one attribute of ours may name private targets, and all other edges are still checked. The
 * parameter is deprecated, so a Bazel that we do not know is not given it.
 */
export function listAttributeFlags(major: number): string[] {
  return major > NEWEST_MAJOR ? [] : ['SKIP_PREREQ_VALIDATOR_CHECKS'];
}

/** For `dump`: the keys that start with `regex`. Bazel would search all of each key for it, and an exclusion ends at once. */
export function keysFlag(regex: string): string {
  return `--skykey_filter=-^(?!${regex})`;
}

export function repositoryLogFlag(file: string): string {
  return `--experimental_workspace_rules_log_file=${file}`;
}

/** With it, Bazel 9 analyses a test that no exec platform can run. */
export function noTestToolchainFlags(version: string): string[] {
  return supports(version, 'testToolchain') ? [`--no${TEST_TOOLCHAIN_SETTING}`] : [];
}

/** A repository from that cache is not logged, and a simulated one in it would be picked up by a real build. */
export function noContentsCacheFlags(version: string): string[] {
  return supports(version, 'contentsCache') ? ['--repo_contents_cache='] : [];
}

/** WORKSPACE's built-in suffix downloads rules, and autoloads make every BUILD file load from modules that are empty offline. */
export function noBuiltInRulesFlags(version: string): string[] {
  return [
    ...(supports(version, 'workspaceFlag') && !supports(version, 'workspaceRemoved') ? ['--noenable_workspace'] : []),
    ...(supports(version, 'autoloads') ? ['--incompatible_autoload_externally='] : []),
  ];
}

/** Bazel splits the value at each `:`, on Windows too, so there a folder goes by its way from `root`, where Bazel runs. */
export function packagePathFlag(folders: string[], root: string, os: string): string {
  const paths = folders.map((folder) => {
    if (folder === root) return '%workspace%';
    const path = os === 'windows' ? `%workspace%/${win32.relative(root, folder).replaceAll('\\', '/')}` : folder;
    if (!path.includes(':')) return path;
    throw new EnvironmentError(
      `Bazel cannot load packages from ${folder}: ${os === 'windows' ? 'the workspace is on another drive' : 'it has a ":"'}.`,
      `Set TOOLCHAIN_MATRIX_CACHE to a folder ${os === 'windows' ? "on the workspace's drive" : 'with no ":" in its path'}.`,
    );
  });
  return `--package_path=${paths.join(':')}`;
}
