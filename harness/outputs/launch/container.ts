import { existsSync } from 'node:fs';
import { cp, rm } from 'node:fs/promises';
import { join, posix, relative, sep } from 'node:path';
import { EnvironmentError } from '../../basics/errors.js';
import { baselineOf, cpuModelOf, qemuCpuOption } from '../../platforms/cpu-model.js';
import { hostMachine } from '../../platforms/machine.js';
import type { Platform } from '../../platforms/platform.js';
import { CONTAINER_CPUS } from '../../runners/docker/cpus.js';
import type { Engine } from '../../runners/docker/engine.js';
import { IN_A_SCENARIO } from '../../problems/words.js';
import { containerSupports } from '../../runners/docker/recipes.js';
import type { Runner } from '../../runners/runner.js';
import { gdbStarting, whyNotDebuggable } from './debugger.js';
import { ownEnvironment } from './environment.js';
import {
  isMissingCapability,
  mainBinary,
  unstartable,
  type Invocation,
  type Launcher,
  type StagedProgram,
  type MissingCapability,
} from './launcher.js';
import type { ProgramResult } from '../../model/run-outcome.js';
import { withinLimits } from './limits.js';
import { glibcShortfall } from './linkage.js';
import { findProgram } from './packages.js';
import { binfmtRemedy, containerRemedy } from './missing-capabilities.js';
import { whyNotStartable } from './startable.js';

const NO_EMULATED_GDB = {
  reason: 'gdb cannot follow a program in an emulated container',
  remedy: 'Use a platform with no `image`, and set TOOLCHAIN_MATRIX_SYSROOTS to a copy of its root folder.',
};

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
  const runsCpu = engineRuns(engine, platform.cpu);
  const qemu = CONTAINER_CPUS.find(({ cpu }) => cpu === platform.cpu)?.qemu;
  if (!runsCpu && !findProgram(`qemu-${qemu}-static`)) {
    return { reason: `the Docker engine has no emulator for ${platform.cpu}`, remedy: binfmtRemedy() };
  }

  const inContainer = async <T>(folders: string[], use: (opened: Runner) => Promise<T>) => {
    const options = { platform, role: 'run' as const, folders, engine, signal, onProgress };
    const opened = await openDockerRunner(options).catch(unlessDemanded);
    if (isMissingCapability(opened)) return opened;
    try {
      return await use(opened);
    } finally {
      await opened.close();
    }
  };

  return {
    how: 'in a container',
    inContainer: true,
    emulated:
      platform.cpuModel !== undefined ||
      !CONTAINER_CPUS.find(({ cpu }) => cpu === platform.cpu)?.nativeOn.includes(engine.cpu),
    limitation: runsCpu ? undefined : { reason: 'launcher scripts', remedy: binfmtRemedy() },
    // With no folders the program is copied in, and so may write beside itself as under `bazel run`.
    launch(program, invocation) {
      const { mode, sources = [] } = invocation.terminal ?? {};
      const folders = mode === 'gdb' ? sources.slice(0, 1) : [];
      return inContainer(folders, (opened) => runIn(opened, program, platform, invocation, signal));
    },
    together: (folder, use) =>
      inContainer([folder], (opened) =>
        use((program, invocation) => runIn(opened, program, platform, invocation, signal)),
      ),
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
  invocation: Invocation,
  signal: AbortSignal | undefined,
): Promise<ProgramResult | MissingCapability> {
  const ranOn = runner.environment;
  const refusal = whyNotStartable(program, platform);
  if (refusal) return unstartable(refusal, ranOn);
  const { args, test, terminal, newestCpu } = invocation;
  if ((!mainBinary(program) || terminal?.mode === 'shell') && ranOn.emulator?.startsWith('qemu-')) {
    const what = mainBinary(program) ? 'shells' : 'launcher scripts';
    return platform.cpuModel && platform.cpu === hostMachine().cpu
      ? {
          reason: `a container cannot run ${what} on a \`cpu_model\``,
          remedy: `Remove \`cpu_model\` or \`image\` from ${platform.name}.`,
        }
      : { reason: `the Docker engine cannot run ${platform.cpu} ${what}`, remedy: binfmtRemedy() };
  }
  const undebuggable = terminal?.mode === 'gdb' && (whyNotDebuggable(program) ?? (ranOn.emulator && NO_EMULATED_GDB));
  if (undebuggable) return undebuggable;
  const reason = !platform.image && glibcShortfall(program, platform, runner.machine.glibc, `the image ${ranOn.image}`);
  if (reason) return { reason, remedy: `Give ${platform.name} an \`image\` with a newer glibc, ${IN_A_SCENARIO}.` };

  const root = await runner.share(program.root);
  const scratch = test && (await runner.share(program.scratch));
  const locate = (path: string) => {
    const [here, there] =
      scratch && path.startsWith(program.scratch) ? [program.scratch, scratch] : [program.root, root];
    return posix.join(there, ...relative(here, path).split(sep));
  };
  const [executable, cwd] = [posix.join(root, program.executable), posix.join(root, program.workingFolder)];
  const model = newestCpu && baselineOf(platform) && cpuModelOf(platform, true);
  const env = {
    ...ownEnvironment(program, invocation, locate),
    ...(model && { QEMU_CPU: qemuCpuOption(platform, model) }),
  };
  const command = { program: executable, args, cwd, env };
  if (terminal?.mode === 'shell') {
    terminal.onShell([executable, ...args]);
    Object.assign(command, { program: '/bin/sh', args: [] });
  } else if (terminal?.mode === 'gdb') {
    const sources = [await runner.share(terminal.sources[0]!)];
    Object.assign(command, { program: 'gdb', args: gdbStarting(executable, args, sources) });
  }
  const result = await withinLimits({ ...invocation, signal }, (watch) => runner.exec({ ...command, ...watch }));
  if (test && !terminal) {
    const results = join(program.scratch, test.results);
    const [copy] = await runner.collect([locate(results)]);
    await rm(results, { recursive: true });
    if (existsSync(copy!)) await cp(copy!, results, { recursive: true });
  }
  return { ...result, stderr: result.stderr.replaceAll(`${root}/`, ''), ranOn };
}
