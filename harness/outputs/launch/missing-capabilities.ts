import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import type { Platform } from '../../platforms/platform.js';
import { containerSupports } from '../../runners/docker/recipes.js';
import type { StagedProgram, MissingCapability, Remedy } from './launcher.js';
import type { Outcome } from '../../model/run-outcome.js';
import { isNewer } from './linkage.js';
import { installRemedy } from './packages.js';

export function containerRemedy(platform: Platform): Remedy {
  return containerSupports(platform, 'run')
    ? { remedy: 'Pass `--runner auto`, to run it in a container of the target.', needsContainer: true }
    : { remedy: `Give ${platform.name} an \`image\` and pass \`--runner auto\`.` };
}

export function binfmtRemedy(): string {
  return installRemedy('QEMU with its binfmt_misc rules', {
    'apt-get': 'qemu-user-static binfmt-support',
    dnf: 'qemu-user-static',
    pacman: 'qemu-user-static-binfmt',
  });
}

/**
 * What the stand-in for the platform lacked, going by the complaint of its loader or its shell. No header tells which
 * libraries and commands a launcher script will reach for.
 */
export function missingCapabilityOf(
  { ending, stderr, ranOn }: Outcome,
  program: StagedProgram,
  platform: Platform,
): MissingCapability | undefined {
  if (ending.kind !== 'exited' || ending.code === 0) return undefined;
  // The platform's own image is no stand-in: what it lacks, the platform lacks.
  if (ranOn.image && platform.image) return undefined;
  const where = ranOn.image ? `the image ${ranOn.image}` : ranOn.emulator ? 'the sysroot' : 'this machine';
  const remedy = (what: string) =>
    ranOn.image
      ? `Give ${platform.name} an \`image\` that has ${what}, under \`platforms\` in the scenario.`
      : `Install ${what} for ${platform.os} ${platform.cpu}, or give ${platform.name} an \`image\` that has it and pass \`--runner auto\`.`;
  const ships = (name: string) => program.natives.some(({ path }) => posix.basename(path) === name);

  // A system's libraries have a version in their name. What Bazel links has none, and belongs in the runfiles.
  const library =
    /(?:error while loading shared libraries:|Error loading shared library) ([^\s:/]+\.so\.\d[^\s:]*):/.exec(
      stderr,
    )?.[1];
  if (library && !ships(library)) return { reason: `${where} lacks ${library}`, remedy: remedy(library) };

  const [, provider = '', family, version = ''] =
    /([^\s:/]+): version `(GLIBC|GLIBCXX|CXXABI|GCC)_([\d.]+)' not found/.exec(stderr) ?? [];
  const platformLacksIt = family === 'GLIBC' && platform.glibc !== undefined && isNewer(version, platform.glibc);
  if (family && !platformLacksIt && !ships(provider)) {
    return {
      reason: `${provider} of ${where} is too old for ${family}_${version}`,
      ...(ranOn.image ? { remedy: remedy(`a newer ${provider}`) } : containerRemedy(platform)),
    };
  }

  const command =
    ending.code === 127 ? /(?:^|: )['‘]?([\w.+-]+)['’]?: (?:command )?not found$/m.exec(stderr)?.[1] : undefined;
  const interpreter = /^(?:\/usr\/bin\/)?env: (?:can't execute )?['‘]?([\w.+-]+)['’]?: No such file/m.exec(stderr)?.[1];
  const { shebang } = program;
  const lacksShebang = shebang && !ranOn.image && (ending.code === 126 || ending.code === 127) && !existsSync(shebang);
  const missing = lacksShebang ? shebang : (command ?? interpreter);
  if (missing === undefined || ships(missing)) return undefined;
  return {
    reason: `it runs \`${missing}\`, which ${ranOn.image ? where : 'this machine'} lacks`,
    remedy: ranOn.image ? remedy(missing) : `Install ${missing}.`,
  };
}
