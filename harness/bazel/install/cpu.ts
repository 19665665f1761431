import { inspectFile } from '../../binaries/inspect.js';
import type { Machine } from '../../platforms/platform.js';

/** Where one of these runs the other's programs: under Rosetta, and on Windows for arm64. */
const INTERCHANGEABLE = ['x86_64', 'aarch64'];

/** The machine that this Bazel takes itself to be on. Its cpu is that of its own program, whichever Node's is. */
export async function machineOfBazel(program: string, machine: Machine): Promise<Machine> {
  const { binaries } = await inspectFile(program);
  const cpus = binaries.flatMap(({ binary }) => binary.cpus as string[]);
  const isOther = cpus.length === 1 && [cpus[0]!, machine.cpu].every((cpu) => INTERCHANGEABLE.includes(cpu));
  return isOther ? { ...machine, cpu: cpus[0]! } : machine;
}
