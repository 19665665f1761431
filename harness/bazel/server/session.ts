import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeCacheFolder } from '../../runners/host.js';
import {
  buildFlags,
  OUTPUT_FLAGS,
  packagePathFlag,
  PROBE_FLAGS,
  QUERY_FLAGS,
  repositoryFlags,
  STATE_FLAGS,
} from './flags.js';
import { offlineFlags } from '../install/offline.js';
import { Packages, ROOT } from '../probes/packages.js';
import { Server, type CallResult, type CallOptions, type ServerOptions } from './server.js';
import type { OutputBaseLease } from './output-base-lease.js';

/** The folder of a slot's generated packages. A container must be given it. */
export function packagesFolder(lease: OutputBaseLease): Promise<string> {
  return makeCacheFolder(`workspaces/${lease.name}/packages`);
}

/** One workspace under one Bazel: its server, our packages in it, and the flags of every call. */
export class Session {
  private constructor(
    readonly server: Server,
    readonly packages: Packages,
    /** The packages' folder as the runner sees it. */
    readonly packagesPath: string,
    /** The flags of `offline`. */
    readonly offline: string[],
    private readonly downloads: string[],
  ) {}

  static async open(options: ServerOptions & { offline: boolean }): Promise<Session> {
    const { runner, installation, lease, workspace, signal } = options;
    const packages = new Packages(await packagesFolder(lease));
    const [server, offline] = await Promise.all([
      Server.open(options),
      options.offline ? offlineFlags(installation, runner, signal) : [],
      packages.writeRules(),
    ]);
    // A container cannot see the cache that a .bazelrc names.
    const hasOwnCache = runner.kind === 'host' && /^[^#\n]*--repository_cache\b/m.test(textOf(workspace, '.bazelrc'));
    const downloads = hasOwnCache ? [] : [`--repository_cache=${await runner.folder('downloads')}`];
    return new Session(server, packages, await runner.share(packages.folder), offline, downloads);
  }

  /** A way to call Bazel with a user's flags, and with ours that set the configuration. */
  with(flags: string[], configuration: string[] = []): BazelClient {
    const { runner, installation } = this.server.options;
    const base = [...this.offline, ...this.downloads];
    const packagePath = packagePathFlag(this.packagesPath, this.server.workspace, runner.machine.os);
    const common = [...base, ...flags, packagePath, ...buildFlags(installation), ...STATE_FLAGS, ...OUTPUT_FLAGS];
    const call = async (command: string, args: string[], options?: CallOptions): Promise<CallResult> => {
      await runner.share(this.packages.folder);
      return this.server.call(command, args, options);
    };
    // A file, since a command line is short on Windows.
    const file = async (name: string, text: string): Promise<string> => {
      await this.packages.write(name, text);
      return this.server.path(this.packagesPath, ROOT, name);
    };
    const probing = [...common, ...PROBE_FLAGS, ...configuration];
    return {
      session: this,
      file,
      load: (args, options) => call('build', [...common, ...configuration, '--noanalyze', ...args], options),
      build: (args, options) => call('build', [...probing, '--build', ...args], options),
      config: (args, options) => call('config', [...probing, ...args], options),
      ask: async (command, universe, expression, args, options) => {
        const scope = [`--universe_scope=${universe.join(',')}`, `--query_file=${await file('query.txt', expression)}`];
        return call(command, [...probing, ...QUERY_FLAGS, ...scope, ...args], options);
      },
      query: async (expression, args, options) => {
        const known = [...base, ...repositoryFlags(flags), packagePath, '--lockfile_mode=off', '--keep_going'];
        const query = `--query_file=${await file('query.txt', expression)}`;
        return call('query', [...known, ...OUTPUT_FLAGS, '--consistent_labels', query, ...args], options);
      },
    };
  }
}

type Call = (args: string[], options?: CallOptions) => Promise<CallResult>;

/** Calls that share one set of flags, and so one analysis. */
export interface BazelClient {
  session: Session;
  /** Writes a file for Bazel to read, and gives its path there. */
  file(name: string, text: string): Promise<string>;
  /** Expands target patterns as a build would, and stops. */
  load: Call;
  build: Call;
  config: Call;
  /** Analyses `universe`, then answers `expression`. */
  ask(
    command: 'cquery' | 'aquery',
    universe: string[],
    expression: string,
    ...rest: Parameters<Call>
  ): Promise<CallResult>;
  /** Plain `query` does not see the `build` lines of .bazelrc, so no verdict may rest on it. */
  query(expression: string, ...rest: Parameters<Call>): Promise<CallResult>;
}

/** Empty for a file that cannot be read. */
export function textOf(workspace: string, path: string): string {
  try {
    return readFileSync(join(workspace, path), 'utf8');
  } catch {
    return '';
  }
}
