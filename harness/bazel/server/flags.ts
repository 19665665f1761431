import { asFlag, type Option } from '../rc/options.js';
import { FEW_FILE_THREADS_FLAG, NO_SYMLINKS_FLAG, RETAIN_TESTS_FLAG } from '../unstable/flags.js';

/** What keeps a build from writing into the workspace, and from stopping at one target. */
export const BUILD_FLAGS = [NO_SYMLINKS_FLAG, '--keep_going', '--skip_incompatible_explicit_targets'];

/** Output that can be parsed, whatever .bazelrc says, and no profile, which nobody would read. */
export const OUTPUT_FLAGS = [
  '--color=no',
  '--curses=no',
  '--noshow_timestamps',
  '--show_progress',
  '--ui_event_filters=+info,+error,+stdout,+stderr',
  '--nogenerate_json_trace_profile',
];

/** Each call builds on the analysis of the one before, and reads files that a remote build would leave remote. */
export const STATE_FLAGS = [
  '--keep_state_after_build',
  '--track_incremental_state',
  '--nodiscard_analysis_cache',
  '--allow_analysis_cache_discard',
  '--remote_download_outputs=all',
  RETAIN_TESTS_FLAG,
  FEW_FILE_THREADS_FLAG,
  '--nobuild_event_json_file_path_conversion',
];

/** The filters have been applied to the build targets, and would drop our probes. */
export const PROBE_FLAGS = ['--build_tag_filters=', '--nobuild_tests_only'];

export const QUERY_FLAGS = ['--implicit_deps', '--tool_deps', '--include_aspects', '--consistent_labels'];

const REPOSITORY_OPTION =
  /^(no)?(registry|override_(module|repository)|inject_repository|repo_env|repository_cache|(experimental_)?downloader_config|enable_(bzlmod|workspace)|distdir|deleted_packages|incompatible_autoload_externally)$/;

/** The options that decide which repositories there are, and that `query` takes but would not get from a `build` line. */
export function repositoryFlags(options: Option[]): string[] {
  const reachesQuery = ({ line }: Option) =>
    line !== undefined && line.command !== 'build' && line.config === undefined;
  return options.filter((option) => REPOSITORY_OPTION.test(option.name) && !reachesQuery(option)).map(asFlag);
}

/** Linux's sandbox gives each action an empty /tmp. Bazel shows it only the folder that it runs in, and its output base. */
export function sandboxFlags(needed: string[], os: string): string[] {
  const hidden = needed.filter((folder) => os === 'linux' && folder.startsWith('/tmp/'));
  return hidden.map((folder) => `--sandbox_add_mount_pair=${folder.replaceAll(':', '\\:')}`);
}
