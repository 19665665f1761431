/** A Bazel that is ready to start. Its paths are this machine's. */
export interface Installation {
  /** Such as `9.0.0`, with no suffix of its packager's. */
  version: string;
  major: number;
  program: string;
  /** Startup options that it cannot do without. */
  startup: string[];
  env: Record<string, string>;
  /** The folders that a container must see in order to run it. */
  folders: string[];
}
