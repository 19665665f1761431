import type { Misfit } from '../../platforms/fit.js';

const FINER: Partial<Record<Misfit['reason'], string>> = {
  libc: 'Os and cpu cannot tell one libc from another. Give each libc its own build, chosen by a libc constraint that the platform has too (`constraints` in the scenario), or use a static build.',
  'glibc-version':
    'Use a build for an older glibc, or a static one. If the platform really has a newer glibc, set its `glibc` in the scenario.',
  'arm-level':
    'Use a build for the lower ARM level. Constrain ARMv7 builds by @platforms//cpu:armv7, since `arm` and `aarch32` cover ARMv6 boards too.',
  'float-abi':
    'Use the build of the other float ABI (`gnueabihf` is hard-float), or tell the two apart with a constraint.',
};

/** For a file of the right os and cpu that still cannot run: the constraints are too coarse. */
export function remedyForFinerMisfit({ reason }: Misfit): string | undefined {
  return FINER[reason];
}

/** What is wrong with such a file, naming no platform. */
export function misfitWords({ reason }: Misfit): string {
  const words = {
    format: 'another os or cpu',
    cpu: 'another os or cpu',
    'arm-level': 'a higher ARM level',
    'float-abi': 'another float ABI',
    libc: 'another libc',
    'glibc-version': 'a newer glibc',
  };
  return words[reason];
}
