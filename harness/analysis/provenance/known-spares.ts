import type { Misfit } from '../../platforms/fit.js';
import type { Machine } from '../../platforms/platform.js';

/** Why a foreign file is never started on the target. */
export type Spare = 'runtime data' | 'like package';

/** Packages that hold another os's files everywhere, with no like file for this one. */
const EVERYWHERE: [RegExp, Spare][] = [
  [/\/(distlib|setuptools|installer\/_scripts|distutils\/command)\/[\w.-]+\.exe$/, 'runtime data'],
  [/\/fsevents\/fsevents\.node$/, 'like package'],
];

/** For a foreign file whose path alone shows that it is not needed. */
export function knownSpare(path: string, why: Misfit, machine: Machine | undefined): Spare | undefined {
  const known = EVERYWHERE.find(([pattern]) => pattern.test(path))?.[1];
  return why.reason === 'format' || machine?.os === 'windows' ? known : undefined;
}
