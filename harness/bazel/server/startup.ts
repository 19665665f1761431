import { availableParallelism } from 'node:os';
import type { Runner } from '../../runners/runner.js';
import type { Installation } from '../install/installation.js';
import { expandOptions, isOn, lastOf } from '../rc/options.js';
import type { RcFiles } from '../rc/read.js';
import { isSameHost, simulationFlags, type Host } from '../simulation/host.js';

/**
 * With few cores, the JVM's second compiler and its concurrent collector take more from an analysis than they give.
 * The other collectors are switched off since a JVM refuses two, and .bazelrc may have chosen one.
 * Huge pages spare a growing heap most of its page faults, which are slow in a virtual machine. At their default sizes,
 * the spaces for code and classes each cause a full collection early on.
 */
const SMALL_JVM = [
  '-XX:+IgnoreUnrecognizedVMOptions',
  '-XX:TieredStopAtLevel=1',
  ...['G1', 'Serial', 'Z', 'Shenandoah'].map((collector) => `-XX:-Use${collector}GC`),
  '-XX:+UseParallelGC',
  '-XX:+UseTransparentHugePages',
  '-XX:ReservedCodeCacheSize=200m',
  '-XX:MetaspaceSize=256m',
];

export const JVM_FLAGS = (availableParallelism() <= 4 ? SMALL_JVM : []).map((flag) => `--host_jvm_args=${flag}`);

/** On Windows, users set `--output_user_root` to keep paths short, so our output base goes there too. */
export function shortUserRoot(rc: RcFiles, { machine }: Pick<Runner, 'machine'>): string | undefined {
  if (machine.os !== 'windows') return undefined;
  return lastOf(expandOptions(rc, { command: 'startup', flags: [], os: machine.os }), 'output_user_root')?.value;
}

/** A repository from that cache is not logged. Before 8.8 and 9.0.2, a simulated one in it would also reach real builds. */
export function noRemoteContentsCacheFlags(rc: RcFiles, os: string): string[] {
  const name = 'experimental_remote_repo_contents_cache';
  return isOn(expandOptions(rc, { command: 'startup', flags: [], os }), name) ? [`--no${name}`] : [];
}

/** The startup flags and environment that start a Bazel for `host`, with the user's own settings left standing. */
export function startupOf(
  installation: Installation,
  runner: Pick<Runner, 'kind' | 'machine'>,
  rc: RcFiles,
  host: Host,
): Pick<Installation, 'startup' | 'env'> {
  const { JAVA_HOME: ownJava, ...rest } = installation.env;
  // Repository rules find the local JDK through JAVA_HOME.
  const keepsJava = ownJava !== undefined && runner.kind === 'host' && Boolean(process.env.JAVA_HOME);
  const keepsRoot = shortUserRoot(rc, runner) !== undefined;
  return {
    startup: [
      ...installation.startup.filter((flag) => !(keepsRoot && flag.startsWith('--output_user_root='))),
      ...(keepsJava ? [`--server_javabase=${ownJava}`] : []),
      ...noRemoteContentsCacheFlags(rc, runner.machine.os),
      ...(isSameHost(host, runner.machine) ? [] : simulationFlags(host, runner.machine)),
    ],
    env: keepsJava ? rest : installation.env,
  };
}
