import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import { EnvironmentError } from '../../basics/errors.js';
import { hostMachine } from '../../platforms/machine.js';
import type { Platform } from '../../platforms/platform.js';
import { CONTAINER_CPUS } from '../../runners/docker/cpus.js';
import type { Engine } from '../../runners/docker/engine.js';
import { containerSupports } from '../../runners/docker/recipes.js';
import type { Runner } from '../../runners/runner.js';
import { runfilesEnvironment } from './environment.js';
import {
  isMissingCapability,
  mainBinary,
  unstartable,
  type Invocation,
  type Launcher,
  type StagedProgram,
  type MissingCapability,
} from './launcher.js';
import type { Outcome } from '../../model/run-outcome.js';
import { withinLimits } from './limits.js';
import { glibcShortfall } from './linkage.js';
import { findProgram } from './packages.js';
import { binfmtRemedy, containerRemedy } from './shortcomings.js';
import { whyNotStartable } from './startable.js';

/** Starts Linux programs in a container of the platform. */
export const container: Launcher = async (platform, { runner, signal, onProgress }) => {
  if (platform.os !== 'linux' || !containerSupports(platform, 'run')) return undefined;
  if (runner === 'host') {
    return { reason: `outputs for ${platform.name} run only in a container here`, ...containerRemedy(platform) };
  }
  // `--runner docker` is a demand for what needs no emulator. Elsewhere a container is a chance to go deeper.
  const unlessDemanded = (error: unknown): MissingCapability => {
    if (!(error instanceof EnvironmentError) || (runner === 'docker' && platform.cpu === hostMachine().cpu))
      throw error;
    return { reason: error.message.replace(/\.$/, ''), remedy: error.remedy };
  };
  const { findEngine, openDockerRunner } = await import('../../runners/docker/open.js');
  const engine = await findEngine(undefined, signal).catch(unlessDemanded);
  if (isMissingCapability(engine)) return engine;
  const emulated = engineRuns(engine, platform.cpu);
  const qemu = CONTAINER_CPUS.find(({ cpu }) => cpu === platform.cpu)?.qemu;
  if (!emulated && !findProgram(`qemu-${qemu}-static`)) {
    return { reason: `the Docker engine has no emulator for ${platform.cpu}`, remedy: binfmtRemedy() };
  }

  return {
    how: 'in a container',
    inContainer: true,
    gap: emulated ? undefined : { reason: 'launcher scripts', remedy: binfmtRemedy() },
    async launch(program, invocation) {
      // With no folders the program is copied in, and so may write beside itself as under `bazel run`.
      const options = { platform, role: 'run' as const, folders: [], engine, signal, onProgress };
      const opened = await openDockerRunner(options).catch(unlessDemanded);
      if (isMissingCapability(opened)) return opened;
      try {
        return await runIn(opened, program, platform, invocation, signal);
      } finally {
        await opened.close();
      }
    },
  };
};

/** Whether the engine runs programs of `cpu` by itself. Of one on another kernel than ours, only trying tells. */
export function engineRuns(engine: Engine, cpu: string): boolean {
  const known = CONTAINER_CPUS.find((each) => each.cpu === cpu);
  if (known?.nativeOn.includes(engine.cpu) || engine.virtual || !engine.local) return true;
  return existsSync(`/proc/sys/fs/binfmt_misc/qemu-${known?.qemu}`);
}

async function runIn(
  runner: Runner,
  program: StagedProgram,
  platform: Platform,
  { args, env: given, timeoutSeconds }: Invocation,
  signal: AbortSignal | undefined,
): Promise<Outcome | MissingCapability> {
  const ranOn = runner.environment;
  const refusal = whyNotStartable(program, platform);
  if (refusal) return unstartable(refusal, ranOn);
  if (!mainBinary(program) && ranOn.emulator?.startsWith('qemu-')) {
    return { reason: `the Docker engine cannot run ${platform.cpu} launcher scripts`, remedy: binfmtRemedy() };
  }
  const reason = !platform.image && glibcShortfall(program, platform, runner.machine.glibc, `the image ${ranOn.image}`);
  if (reason) return { reason, remedy: `Give ${platform.name} an \`image\` with a newer glibc.` };

  const root = await runner.share(program.root);
  const locate = (path: string) => posix.join(root, path);
  const env = { ...runfilesEnvironment(program, locate), ...given };
  const command = { program: locate(program.executable), args, cwd: locate(program.workingFolder), env };
  const result = await withinLimits({ timeoutSeconds, signal }, (watch) => runner.exec({ ...command, ...watch }));
  return { ...result, stderr: result.stderr.replaceAll(`${root}/`, ''), ranOn };
}
