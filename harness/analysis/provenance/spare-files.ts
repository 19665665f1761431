import { getOrMake } from '../../basics/maps.js';
import { lastSegment } from '../../basics/paths.js';
import { realFile } from '../../model/actions.js';
import { misfit } from '../../platforms/fit.js';
import type { CheckContext } from '../check-context.js';
import { textOf } from '../programs/programs.js';
import { traceItem, type Item, type Judged } from './item.js';
import { knownSpare, type Spare } from './known-spares.js';
import { namedFor, namesMachine } from './platform-words.js';

const segmentsOf = ({ file, found }: Item): string[] =>
  [file.path.replace(/^bazel-out\/[^/]+\//, ''), ...found.members].join('/').split('/');

export type { Spare };

/** Tells which of one target's foreign files it carries without needing them. */
export class SpareFiles {
  private packages?: Map<string, { item: Item; name: string }[]>;
  private readonly traced = new Map<Item, Judged>();

  /** `items` has every native file of the target, and `holds` tells what it ships. */
  constructor(
    private readonly context: CheckContext,
    private readonly items: Item[],
    private readonly holds: (path: string) => boolean,
  ) {}

  whySpare(item: Item, judged: Judged): Spare | undefined {
    const { why, platform } = judged;
    if (!why || item.found.binary.kind === 'object') return undefined;
    const path = `/${segmentsOf(item).join('/')}`;
    const known = knownSpare(path, why, platform.machine);
    if (known) return known;
    if (why.reason === 'format' && this.isRuntimeData(item, judged)) return 'runtime data';
    return this.hasLikePackage(item, judged) ? 'like package' : undefined;
  }

  /** It lies in a toolchain whose own program fits, and it is not the one that the launcher names. */
  private isRuntimeData({ target, real, found }: Item, { route, platform }: Judged): boolean {
    const implementation = route.toolchain?.use.implementation;
    if (
      !implementation ||
      route.toolPlatform ||
      (found.members.length === 0 && target.executable && realFile(target.executable) === real)
    )
      return false;
    const launcher = (target.executable && textOf(this.context, realFile(target.executable))) ?? '';
    const name = lastSegment(found.members.at(-1) ?? real.path);
    if (launcher.split(/[^\w.+-]+/).includes(name)) return false;
    return this.items.some(
      (other) =>
        other.found.binary.kind === 'executable' &&
        !misfit(other.found.binary, platform.machine!) &&
        this.trace(other).route.toolchain?.use.implementation === implementation,
    );
  }

  /** A folder or file beside it has the same name apart from the platform, came the same way, and fits. */
  private hasLikePackage(item: Item, { route, platform, why }: Judged): boolean {
    const machine = platform.machine!;
    const isCoarse = why!.reason === 'format' || why!.reason === 'cpu';
    const cameAlike = ({ route: other }: Judged): boolean =>
      other.platform === route.platform &&
      other.toolPlatform === route.toolPlatform &&
      other.toolchain?.use.implementation === route.toolchain?.use.implementation;
    return keysOf(item).some(({ key, name }) => {
      const own = namedFor(name)!;
      // What is named for this very platform has to fit it.
      if (isCoarse && own.cpu && ![own.cpu, own.os].includes('other') && namesMachine(own, machine)) return false;
      return this.packagesAt(key).some(
        (other) =>
          other.name !== name &&
          namesMachine(namedFor(other.name)!, machine) &&
          !misfit(other.item.found.binary, machine) &&
          cameAlike(this.trace(other.item)),
      );
    });
  }

  private packagesAt(key: string): { item: Item; name: string }[] {
    if (!this.packages) {
      this.packages = new Map();
      for (const item of this.items)
        for (const { key, name } of keysOf(item)) getOrMake(this.packages, key, () => []).push({ item, name });
    }
    return this.packages.get(key) ?? [];
  }

  private trace(item: Item): Judged {
    return getOrMake(this.traced, item, () => traceItem(this.context, item, this.holds));
  }
}

/** Each part of a file's path that names a platform, with a key that its like for another platform shares. */
function keysOf(item: Item): { key: string; name: string }[] {
  const segments = segmentsOf(item);
  return segments.flatMap((name, at) => {
    const stem = namedFor(name)?.stem;
    return stem === undefined ? [] : [{ key: [...segments.slice(0, at), stem].join('/'), name }];
  });
}
