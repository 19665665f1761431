import { misfit } from '../../platforms/fit.js';
import type { Machine } from '../../platforms/platform.js';
import { namedFor, namesExactly, namesMachine } from '../provenance/platform-words.js';
import type { Placed } from './variants.js';

/** Android takes all of an app's libraries from the one folder of its ABI. */
const IN_ABI_FOLDER =
  /^(.*\.(?:apk|aab|aar))\/(?:[^/]+\/)?(?:lib|jni)\/(arm64-v8a|armeabi(?:-v7a)?|x86|x86_64|riscv64)\/[^/]+$/;

function androidPlace({ segments }: Placed): { archive: string; abi: string } | undefined {
  const [, archive, abi] = IN_ABI_FOLDER.exec(segments.join('/')) ?? [];
  return archive && abi ? { archive, abi } : undefined;
}

/** Whether it lies in the folder of an APK or an AAR that this machine takes its libraries from. */
export function isInOwnAbiFolder(file: Placed, machine: Machine): boolean {
  const place = androidPlace(file);
  return place !== undefined && namesExactly({ ...namedFor(place.abi), os: 'android' }, machine);
}

export const isInJvmPackage = (file: Placed): boolean => Boolean(file.found.isInJar || androidPlace(file));

/** For a foreign library in a jar, an AAR or an APK. `namesakes` are the files whose names differ only by platform. */
export function jvmStanding(
  file: Placed,
  namesakes: Placed[],
  machine: Machine,
): 'variant-for-another-platform' | 'jar-lacks-a-variant' | 'apk-lacks-a-variant' | undefined {
  const place = androidPlace(file);
  if (isInOwnAbiFolder(file, machine)) return undefined;
  const isVariant = (other: Placed): boolean => {
    const { binary, image, members } = other.found;
    if (misfit(binary, machine) || image !== file.found.image) return false;
    if (place) return androidPlace(other)?.archive === place.archive && isInOwnAbiFolder(other, machine);
    // The class path may have a jar for each platform.
    return namesMachine(namedFor(members.at(-1) ?? '') ?? {}, machine);
  };
  if (namesakes.some(isVariant)) return 'variant-for-another-platform';
  return file.found.isInJar ? 'jar-lacks-a-variant' : 'apk-lacks-a-variant';
}
