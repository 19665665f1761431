import type { Runner } from '../../runners/runner.js';

/** A Bazel that is ready to start. Its paths are as its runner sees them, so they go into `exec` as they are. */
export interface Installation {
  /** Such as `9.0.0`, with no suffix of its packager's. */
  version: string;
  major: number;
  program: string;
  /** Startup options that it cannot do without. They come before any other. */
  startup: string[];
  env: Record<string, string>;
  /** Where its own files are, if they came unpacked. */
  installBase?: string;
}

/** A Bazel as it was found, before it is given a place to write. */
export interface Found extends Pick<Installation, 'version' | 'program' | 'env' | 'installBase'> {
  /** The folder that holds all that it needs. A script has none, since it may call anything. */
  home?: string;
}

export interface Watch {
  signal?: AbortSignal;
  /** One short line for each slow step. */
  onProgress?(text: string): void;
}

export async function settle({ version, program, env, installBase }: Found, runner: Runner): Promise<Installation> {
  // Bazel insists on owning this folder, which rules out a conda prefix that is root's or mounted read-only.
  const startup = [`--output_user_root=${await runner.folder('bazel/user-root')}`];
  if (installBase) startup.push(`--install_base=${installBase}`);
  return { version, major: parseInt(version), program, startup, env, ...(installBase && { installBase }) };
}
