import { misfit } from '../../platforms/fit.js';
import type { Platform } from '../../platforms/platform.js';
import { mainBinary, type StagedProgram } from './launcher.js';

/**
 * Why the platform would refuse to start the executable, if so. Its stand-in may find a way and hide the fault: Rosetta,
 * binfmt_misc, a container's shared kernel, or Wine handing a Linux program to this machine.
 */
export function whyNotStartable(program: StagedProgram, { os, cpu }: Platform): string | undefined {
  const binary = mainBinary(program);
  const wrong = binary && misfit(binary, { os, cpu });
  if (wrong) return `it is ${wrong.is}`;
  if (os !== 'windows' || binary || /\.(bat|cmd)$/i.test(program.executable)) return undefined;
  return 'Windows starts only PE programs and .bat or .cmd files, and it is neither';
}
