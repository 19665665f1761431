import { mainBinary, type StagedProgram } from './launcher.js';

function isBatchFile(path: string): boolean {
  return /\.(bat|cmd)$/i.test(path);
}

/** Why Windows would not start the executable, if so. Wine and Node would each find a way, and hide the fault. */
export function notForWindows(program: StagedProgram): string | undefined {
  if (isBatchFile(program.executable) || mainBinary(program)?.format === 'pe') return undefined;
  return 'Windows starts only PE programs and .bat or .cmd files, and it is neither';
}
