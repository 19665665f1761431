/** A built program with its runfiles, laid out as `bazel run` would. Every `path` is relative, with `/`. */
export interface BuiltOutput {
  label: string;
  /** Such as `server`. */
  executable: string;
  /** Such as `server.runfiles/_main`, or `.` for a program with no runfiles. */
  workingFolder: string;
  /** `source` is a file or a folder of this machine; `null` makes an empty file. */
  files: { path: string; source: string | null }[];
}
