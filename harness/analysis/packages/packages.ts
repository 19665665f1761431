import { groupBy } from '../../basics/group.js';
import { remembering } from '../../basics/maps.js';
import type { PackageManifest } from '../../binaries/facts.js';
import type { Misfit } from '../../platforms/fit.js';
import type { Machine } from '../../platforms/platform.js';
import { stemOf } from '../provenance/platform-words.js';
import { isInJvmPackage, jvmStanding } from './jvm.js';
import { isLeftOutByNpm, isUnusedPrebuild, prebuildRoots } from './npm.js';
import type { Placed } from './variants.js';
import { isDataOfPureWheel } from './wheel.js';

/** What a package's own format or metadata proves of a foreign file in it. */
export type PackageStanding =
  | 'variant-for-another-platform'
  | 'optional-package-for-another-platform'
  | 'data-of-a-pure-wheel'
  /** The package is made to hold a variant for each platform, and has none for this one. */
  | 'jar-lacks-a-variant'
  | 'apk-lacks-a-variant';

/** `root` is the folder of an npm package, or the one that holds a wheel's `.dist-info`. */
export type PlacedManifest = PackageManifest & { root: string; folder: string };

export function placeManifest(manifest: PackageManifest, segments: string[]): PlacedManifest {
  const root = segments.slice(0, manifest.kind === 'npm' ? -1 : -2).join('/');
  return { ...manifest, root, folder: segments.at(-2) ?? '' };
}

/** The packages among files that are shipped together. */
export class ShippedPackages {
  private byStem?: Map<string, Placed[]>;
  private readonly prebuilds: Map<string, Placed[]>;
  private readonly manifests: Map<string, PlacedManifest[]>;
  /** It is the same for every machine, and most files are in no package. */
  private readonly around = remembering((file: Placed) => ({ isJvm: isInJvmPackage(file), roots: this.rootsOf(file) }));

  constructor(
    private readonly files: Placed[],
    manifests: PlacedManifest[],
  ) {
    this.prebuilds = prebuildRoots(files);
    this.manifests = groupBy(manifests, ({ root }) => root);
  }

  /** `isAnothers` tells whether the package was taken as it is, and so is not the user's to pack otherwise. */
  standingOf(file: Placed, machine: Machine, why: Misfit, isAnothers: () => boolean): PackageStanding | undefined {
    const { isJvm, roots } = this.around(file);
    const inJvmPackage = isJvm && jvmStanding(file, this.namesakesOf(file), machine);
    if (inJvmPackage) return inJvmPackage;
    for (const { length, root } of roots) {
      const [manifests, addons] = [this.manifests.get(root) ?? [], this.prebuilds.get(root) ?? []];
      if (isUnusedPrebuild(file.segments.slice(length), addons, machine, why)) return 'variant-for-another-platform';
      if (manifests.some((each) => isLeftOutByNpm(each, machine))) return 'optional-package-for-another-platform';
      if (isDataOfPureWheel(file, length, manifests, isAnothers)) return 'data-of-a-pure-wheel';
    }
    return undefined;
  }

  private namesakesOf(file: Placed): Placed[] {
    const stem = ({ segments }: Placed): string => stemOf(segments.at(-1)!);
    return (this.byStem ??= groupBy(this.files, stem)).get(stem(file)) ?? [];
  }

  /** The packages that a file lies in, the innermost first. What lies in a package's node_modules is another package. */
  private rootsOf({ segments }: Placed): { length: number; root: string }[] {
    const roots = [];
    for (let length = segments.length - 1; length >= 0 && segments[length] !== 'node_modules'; length--) {
      const root = segments.slice(0, length).join('/');
      if (this.manifests.has(root) || this.prebuilds.has(root) || root.endsWith('.whl')) roots.push({ length, root });
    }
    return roots;
  }
}
