import { matchesGlob } from '../basics/glob.js';

/** Whether a glob of the user's means a file that messages call `path`. It may leave out `bazel-bin/`. */
export function matchesPath(glob: string, path: string): boolean {
  // The slash lets `*/lib/*` match at the top of the workspace too.
  return [path, `/${path}`, path.replace(/^bazel-bin\//, '')].some((spelling) => matchesGlob(glob, spelling));
}

const TEXT =
  /\.(txt|md|json|ya?ml|toml|xml|html|css|map|csv|proto|bzl|h|hh|hpp|inc|c|cc|cpp|cxx|s|m|mm|go|rs|swift|java|kt|pyi?|[cm]?[jt]sx?|params|mtree)$/i;

/** Whether its name says that a file is text, and so neither native code nor an archive. */
export function isNamedAsText(path: string): boolean {
  return TEXT.test(path);
}
