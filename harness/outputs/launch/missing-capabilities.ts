import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { posix } from 'node:path';
import { freeBytes } from '../../basics/disk.js';
import { diskFull, FREE_DISK } from '../../guesses/disk-full.js';
import { FREE_MEMORY, killedFromOutside } from '../../guesses/killed-from-outside.js';
import { missingHere } from '../../guesses/missing-here.js';
import { hostMachine } from '../../platforms/machine.js';
import type { Platform } from '../../platforms/platform.js';
import { IN_A_SCENARIO } from '../../problems/words.js';
import { containerSupports } from '../../runners/docker/recipes.js';
import type { StagedProgram, MissingCapability, Remedy } from './launcher.js';
import type { Doubt, ProgramResult } from '../../model/run-outcome.js';
import { isNewer } from './linkage.js';
import { installRemedy } from './packages.js';

export function containerRemedy(platform: Platform): Remedy {
  return containerSupports(platform, 'run')
    ? { remedy: 'Pass `--runner auto`, to run it in a container of the target.', needsContainer: true }
    : { remedy: `Give ${platform.name} an \`image\` ${IN_A_SCENARIO}, and pass \`--runner auto\`.` };
}

export function binfmtRemedy(): string {
  return installRemedy('QEMU with its binfmt_misc rules', {
    'apt-get': 'qemu-user-static binfmt-support',
    dnf: 'qemu-user-static',
    pacman: 'qemu-user-static-binfmt',
  });
}

/** A sign that this machine made a program end badly. No header tells what a launcher script will reach for. */
export function doubtOf(result: ProgramResult, program: StagedProgram, platform: Platform): Doubt | undefined {
  const { ending, stderr, ranOn } = result;
  if (result.doubt || ending.kind !== 'exited' || ending.code === 0) return result.doubt;
  const killed = killedFromOutside(ending, ranOn.image ? 'linux' : hostMachine().os);
  if (killed) return { guess: killed, remedy: FREE_MEMORY };
  const full = diskFull(stderr, Math.min(freeBytes(program.scratch), freeBytes(tmpdir())));
  if (full) return { guess: full, remedy: FREE_DISK };
  // The platform's own image is no stand-in: what it lacks, the platform lacks.
  if (ranOn.image && platform.image) return undefined;
  const [guess, missing] =
    missingHere(stderr, ending.code, ranOn.image ? `the image ${ranOn.image}` : 'this machine') ?? [];
  if (!guess || !missing) return undefined;
  const { kind, name } = missing;
  const platformLacksIt =
    kind === 'version' && missing.family === 'GLIBC' && platform.glibc && isNewer(missing.version, platform.glibc);
  if (platformLacksIt || program.natives.some(({ path }) => posix.basename(path) === name)) return undefined;
  const image = `${platform.name} an \`image\` that has ${kind === 'version' ? 'a newer ' : ''}${name}, ${IN_A_SCENARIO}`;
  const remedies = {
    command: `Install ${name}.`,
    version: containerRemedy(platform).remedy,
    library: `Install ${name} for ${platform.os} ${platform.cpu}, or give ${image}, and pass \`--runner auto\`.`,
  };
  return { guess, remedy: ranOn.image ? `Give ${image}.` : remedies[kind] };
}

/** A script whose interpreter is not here cannot start at all. */
export function missingInterpreter({ shebang }: StagedProgram): MissingCapability | undefined {
  if (!shebang?.startsWith('/') || shebang.endsWith('\r') || existsSync(shebang)) return undefined;
  return { reason: `it runs \`${shebang}\`, which this machine lacks`, remedy: `Install ${shebang}.` };
}
