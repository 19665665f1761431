import type { RcFiles } from './read.js';

/** Only `bazel test` accepts these, and they only shape its summary. */
const SUMMARY_FLAG = /^--(no)?(print_relative_test_log_paths|test_verbose_timeout_warnings|verbose_test_summary)(=|$)/;

/** The flags of `bazel test` as every building command accepts them. */
export function forAnyCommand(testFlags: string[]): string[] {
  return testFlags.filter((flag) => !SUMMARY_FLAG.test(flag));
}

/** The rc files with their `test` lines as the last `build` lines, so that `build` and `aquery` see what `test` sees. */
export function withTestLines({ paths, lines }: RcFiles): RcFiles {
  const moved = lines
    .filter(({ command }) => command === 'test')
    .map((line) => ({ ...line, command: 'build', words: forAnyCommand(line.words) }))
    // Bazel ignores a line with no flag, and its `--config` must stay defined.
    .map((line) => (line.words.length > 0 ? line : { ...line, words: ['--keep_going'] }));
  return { paths, lines: [...lines.filter(({ command }) => command !== 'test'), ...moved] };
}
