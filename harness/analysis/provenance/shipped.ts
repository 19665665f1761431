import { getOrMake } from '../../basics/maps.js';
import type { FileFacts } from '../../binaries/facts.js';
import { filesIn, isGenerated, realFile, type BuildFile, type FileSet } from '../../model/actions.js';
import { closure, type Node } from '../../model/graph.js';
import type { Analysed } from '../../model/observation.js';
import type { CheckContext } from '../check-context.js';

/** A shipped file that holds native code or cannot be read. `real` is the file behind its symlink actions. */
export interface Notable {
  file: BuildFile;
  real: BuildFile;
  facts: FileFacts;
}

export interface ShippedFiles {
  notable: Notable[];
  /** Some file has yet to be built. */
  waits: boolean;
}

const EMPTY: ShippedFiles = { notable: [], waits: false };

const made = new WeakMap<CheckContext, Shipped>();

/** What the targets of one cell ship. Each of Bazel's shared sets is looked through once. */
export class Shipped {
  private readonly memo = [new Map<FileSet, ShippedFiles>(), new Map<FileSet, ShippedFiles>()] as const;
  private readonly files = new Map<BuildFile, Notable>();
  private parts?: Set<Node>;

  private constructor(private readonly context: CheckContext) {}

  static of(context: CheckContext): Shipped {
    if (!made.has(context)) made.set(context, new Shipped(context));
    return made.get(context)!;
  }

  filesOf(target: Analysed): ShippedFiles {
    return this.shippedFiles(target.ships, this.context.observation.builds.get(target)?.length === 0);
  }

  /** A toolchain's implementation and its parts, and a filegroup or alias of prebuilt files, under a wildcard. */
  shipsNothing(target: Analysed): boolean {
    const { node, named, ships } = target;
    if (named) return false;
    if (this.toolchainParts().has(node)) return true;
    if (node.actions.length > 0 || filesIn(ships).some((file) => isGenerated(realFile(file)))) return false;
    if (!node.configuration) return true;
    const kind = this.context.observation.evidence.rules.get(node)?.kind;
    return kind === 'filegroup' || kind === 'alias';
  }

  private toolchainParts(): Set<Node> {
    const { targets, observation } = this.context;
    if (this.parts) return this.parts;
    const implementations = new Set(observation.configuration?.candidates?.map(({ implementation }) => implementation));
    const roots = targets.filter(({ isToolchain, label }) => isToolchain || implementations.has(label));
    return (this.parts = closure(roots.map(({ node }) => node)));
  }

  private shippedFiles(set: FileSet, built: boolean): ShippedFiles {
    return getOrMake(this.memo[built ? 1 : 0], set, () => {
      const parts = [
        ...set.files.map((file) => this.one(file, built)),
        ...set.sets.map((part) => this.shippedFiles(part, built)),
      ];
      const filled = parts.filter((part) => part !== EMPTY);
      if (filled.length <= 1) return filled[0] ?? EMPTY;
      return {
        notable: [...new Set(filled.flatMap(({ notable }) => notable))],
        waits: filled.some(({ waits }) => waits),
      };
    });
  }

  private one(file: BuildFile, built: boolean): ShippedFiles {
    const real = realFile(file);
    // Text that Bazel writes itself is never native.
    if (real.producer?.kind === 'write') return EMPTY;
    if (isGenerated(real) && !built) return { notable: [], waits: true };
    if (!isGenerated(real) && !this.context.canRead(real)) return EMPTY;
    const facts = this.context.observation.evidence.contents.get(real.path);
    if (!facts || facts.binaries.length + facts.unreadable.length === 0) return EMPTY;
    return { notable: [getOrMake(this.files, file, () => ({ file, real, facts }))], waits: false };
  }
}
