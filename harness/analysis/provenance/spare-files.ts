import { getOrMake } from '../../basics/maps.js';
import { MANIFEST } from '../../binaries/manifests.js';
import type { Guess } from '../../guesses/guess.js';
import { spareFile } from '../../guesses/spare-file.js';
import { filesIn, isGenerated, realFile, type BuildFile } from '../../model/actions.js';
import { misfit, type Misfit } from '../../platforms/fit.js';
import type { CheckContext } from '../check-context.js';
import { isInOwnAbiFolder } from '../packages/jvm.js';
import { ShippedPackages, placeManifest, type PackageStanding } from '../packages/packages.js';
import { segmentsOf, Variants, type Placed } from '../packages/variants.js';
import { programsOfTarget, textOf } from '../programs/programs.js';
import { constrainedBy } from '../ranking/ranking.js';
import { traceItem, type Fit, type ShippedBinary } from './item.js';
import { candidateOf } from './origin.js';
import { isOwn } from './routes.js';

/** The proofs that a foreign file is never started on the target, or need not be. */
export type SpareCode = PackageStanding | 'toolchain-data-for-another-os' | 'foreign-jar-lacks-a-variant';

export type PlacedItem = ShippedBinary & Placed;

export const segmentsIn = ({ path }: BuildFile, members: string[]): string[] =>
  segmentsOf(path.replace(/^bazel-out\/[^/]+\//, ''), members);

/** Tells which of one target's foreign files it carries without needing them. */
export class SpareFiles {
  private readonly variants: Variants<PlacedItem>;
  private packages?: ShippedPackages;
  private words?: string[];
  private readonly traced = new Map<ShippedBinary, Fit>();

  /** `items` has every native file of the target, and `holds` tells what it ships. */
  constructor(
    private readonly context: CheckContext,
    private readonly items: PlacedItem[],
    private readonly holds: (path: string) => boolean,
  ) {
    this.variants = new Variants(items);
  }

  whySpare(item: PlacedItem, fit: Fit): SpareCode | Guess | undefined {
    if (!fit.why) return undefined;
    const byPackage = this.byPackage(item, fit, fit.why);
    if (byPackage || item.found.binary.kind === 'object') return byPackage;
    const beside = this.variants
      .beside(item, fit.platform.machine!, fit.why)
      .flatMap(({ at, others, twins }) => others.map((other) => ({ other, at, isTwin: twins.includes(other) })))
      .filter(({ other }) => cameAlike(this.trace(other), fit));
    const twin = beside.find(({ isTwin }) => isTwin);
    // A launcher that names both picks one as it runs.
    if (this.isNamed(item, twin?.at ?? beside[0]?.at) && !(twin && this.isNamed(twin.other, twin.at))) return undefined;
    if (twin) return 'variant-for-another-platform';
    if (fit.why.reason === 'format' && this.isToolchainData(item, fit)) return 'toolchain-data-for-another-os';
    const neighbour = beside.map(({ other, at }) => other.segments[at])[0];
    return fit.outcome === 'error' ? spareFile(item.segments.join('/'), neighbour) : undefined;
  }

  /** For a library that a transition built for another ABI: the APK has the target's ABI, and not this library in it. */
  lacksOwnVariant(item: PlacedItem): boolean {
    const { target } = this.context.cell;
    const why = target.os === 'android' && misfit(item.found.binary, target);
    if (!why || this.packagesOf(item).standingOf(item, target, why, () => false) !== 'apk-lacks-a-variant')
      return false;
    return this.items.some((other) => other.file === item.file && isInOwnAbiFolder(other, target));
  }

  private byPackage(item: PlacedItem, { platform, source }: Fit, why: Misfit): SpareCode | undefined {
    const isAnothers = (): boolean => this.isAnothers(item, source);
    const standing = this.packagesOf(item).standingOf(item, platform.machine!, why, isAnothers);
    if (!standing || this.isCompiled(source) || (!item.found.isInJar && this.isNamed(item, -2))) return undefined;
    return standing === 'jar-lacks-a-variant' && isAnothers() ? 'foreign-jar-lacks-a-variant' : standing;
  }

  /** `source` is the first file that was seen to hold these bytes. */
  private isCompiled(source: BuildFile): boolean {
    return isGenerated(source) && this.context.observation.evidence.contents.get(source.path)?.kind === 'binary';
  }

  /** The file came in its package, or with a package that another repository unpacked. */
  private isAnothers({ found }: PlacedItem, source: BuildFile): boolean {
    if (isGenerated(source)) return source.producer !== undefined && !isOwn(source.producer.owner);
    const facts = this.context.observation.evidence.contents.get(source.path);
    if (found.isInJar)
      return facts?.binaries.some((each) => each.isInJar && each.fingerprint === found.fingerprint) ?? false;
    return facts?.kind !== 'binary' || found.members.length === 0;
  }

  private packagesOf({ target }: PlacedItem): ShippedPackages {
    if (this.packages) return this.packages;
    const { context, items } = this;
    const loose = filesIn(target.ships).filter((file) => {
      const real = realFile(file);
      return MANIFEST.test(file.path) && real.producer?.kind !== 'write' && context.canRead(real);
    });
    const manifests = [...new Set([...loose, ...items.map(({ file }) => file)])].flatMap((file) =>
      (context.observation.evidence.contents.get(realFile(file).path)?.manifests ?? []).map((manifest) =>
        placeManifest(manifest, segmentsIn(file, manifest.members)),
      ),
    );
    return (this.packages = new ShippedPackages(items, manifests));
  }

  /** Whether the target, one of its scripts or an image's entry point starts it, or has its path from segment `at` on. */
  private isNamed(item: PlacedItem, at = -1): boolean {
    const { context, items } = this;
    const { starts } = programsOfTarget(context, item.target);
    const files = starts.flatMap((start) => start.files).map(realFile);
    const path = item.found.members.length > 0 ? [item.real.path, ...item.found.members].join('/') : item.real.path;
    if (files.some((file) => file.path === path)) return true;
    this.words ??= [
      ...[...new Set(files)].map((file) => textOf(context, file)?.replace(/^\s*#.*/gm, '') ?? ''),
      ...[...new Set(items.map(({ facts }) => facts))].flatMap(({ trees = [] }) =>
        trees.flatMap(({ image }) => image?.start.command ?? []),
      ),
    ].flatMap((text) => text.split(/[^\w.+@/-]+/));
    const tail = item.segments.slice(at).join('/');
    return this.words.some((word) => `/${word}`.endsWith(`/${tail}`));
  }

  /** It lies in a toolchain whose own program fits. */
  private isToolchainData({ found }: ShippedBinary, { route, platform }: Fit): boolean {
    const { context } = this;
    const implementation = route.toolchain?.use.implementation;
    const candidate = candidateOf(context, route);
    // In a toolchain for the builder, the builder's file is its own program, and one that fits is the data.
    const isForBuilder = route.toolPlatform || (candidate && constrainedBy(candidate) === 'exec');
    if (!implementation || (isForBuilder && !misfit(found.binary, context.cell.exec))) return false;
    return this.items.some(
      (other) =>
        other.found.binary.kind === 'executable' &&
        !misfit(other.found.binary, platform.machine!) &&
        this.trace(other).route.toolchain?.use.implementation === implementation,
    );
  }

  private trace(item: ShippedBinary): Fit {
    return getOrMake(this.traced, item, () => traceItem(this.context, item, this.holds));
  }
}

function cameAlike({ route: one }: Fit, { route: other }: Fit): boolean {
  return (
    one.platform === other.platform &&
    one.toolPlatform === other.toolPlatform &&
    one.toolchain?.use.implementation === other.toolchain?.use.implementation
  );
}
