/** A built program with its runfiles, laid out as `bazel run` would. Every `path` is relative, with `/`. */
export interface BuiltOutput {
  label: string;
  /** Such as `execroot/_main/bazel-out/k8-opt/bin/server`. In the tars of early releases, just `server`. */
  executable: string;
  /** `EXECUTABLE.runfiles/_main`, or the executable's folder for a program with no runfiles. */
  workingFolder: string;
  /** `source` is a file or a folder of this machine; `null` makes an empty file. */
  files: { path: string; source: string | null }[];
}
