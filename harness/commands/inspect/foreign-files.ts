import { basename } from 'node:path';
import { carriedProblems } from '../../analysis/packages/carried.js';
import { ShippedPackages, placeManifest } from '../../analysis/packages/packages.js';
import { segmentsOf, Variants, type Placed } from '../../analysis/packages/variants.js';
import { isCoarse } from '../../analysis/provenance/diagnosis.js';
import type { SpareCode } from '../../analysis/provenance/spare-files.js';
import { memberPath } from '../../analysis/provenance/unreadable.js';
import { groupsOf } from '../../basics/group.js';
import { getOrMake, remembering } from '../../basics/maps.js';
import type { FileFacts } from '../../binaries/facts.js';
import type { Guess } from '../../guesses/guess.js';
import { spareFile } from '../../guesses/spare-file.js';
import { canJudge, imageMachine, misfit, type Misfit } from '../../platforms/fit.js';
import { describeMachine } from '../../platforms/machine.js';
import type { Machine, Platform } from '../../platforms/platform.js';
import type { Problem } from '../../problems/problem.js';

interface InnerFile extends Placed {
  imageMachine?: Machine;
  /** That it is spare, whatever lies beside it. */
  guess?: Guess;
}

interface ForeignFile {
  file: InnerFile;
  why: Misfit;
  spare?: SpareCode | Guess;
}

/** What is inside one inspected file. It is the same for every platform. */
class Inside {
  private readonly files: InnerFile[];
  private readonly variants: Variants<InnerFile>;
  private readonly packages: ShippedPackages;
  private readonly commands: string[];

  constructor(name: string, { binaries, manifests = [], trees = [] }: FileFacts) {
    const machineOf = remembering(imageMachine);
    this.files = binaries.map((found) => {
      const segments = segmentsOf(name, found.members);
      return {
        found,
        segments,
        imageMachine: found.image && machineOf(found.image),
        guess: spareFile(segments.join('/')),
      };
    });
    this.variants = new Variants(this.files);
    // An npm package that is asked about is no optional part of something else.
    const inner = manifests.filter(
      ({ kind, members }) => kind !== 'npm' || !/^(package\/)?package\.json$/.test(members.join()),
    );
    this.packages = new ShippedPackages(
      this.files,
      inner.map((each) => placeManifest(each, segmentsOf(name, each.members))),
    );
    this.commands = trees.flatMap(({ image }) => image?.start.command.flatMap((each) => each.split(/[\s;]+/)) ?? []);
  }

  *foreignTo(target: Platform): Iterable<ForeignFile> {
    const isKnown = canJudge(target);
    for (const file of this.files) {
      const machine = file.imageMachine ?? target;
      const why = (file.imageMachine ? canJudge(machine) : isKnown) && misfit(file.found.binary, machine);
      if (why) yield { file, why, spare: this.whySpare(file, machine, why) };
    }
  }

  /** The package that is asked about counts as the user's own, and those inside it as another's. */
  private whySpare(file: InnerFile, machine: Machine, why: Misfit): SpareCode | Guess | undefined {
    const { segments, found } = file;
    const isStarted = found.image && this.commands.includes(`/${found.members.at(-1)}`);
    if (found.members.length === 0 || isStarted) return undefined;
    const isAnothers = (): boolean => found.members.length > 1 || !/\.(whl|[jwea]ar)$/.test(segments[0]!);
    const standing = this.packages.standingOf(file, machine, why, isAnothers);
    if (standing === 'jar-lacks-a-variant' && isAnothers()) return 'foreign-jar-lacks-a-variant';
    if (standing || found.binary.kind === 'object') return standing;
    const beside = this.variants.beside(file, machine, why);
    if (beside.some(({ twins }) => twins.length > 0)) return 'variant-for-another-platform';
    const [first] = beside;
    return first ? spareFile(segments.join('/'), first.others[0]!.segments[first.at]) : file.guess;
  }
}

const insides = new WeakMap<FileFacts, Inside>();

function foreignTo(path: string, facts: FileFacts, target: Platform): Iterable<ForeignFile> {
  return getOrMake(insides, facts, () => new Inside(basename(path), facts)).foreignTo(target);
}

export interface ForeignCount {
  /** The files that are for the platform and do not fit it, and that no variant stands in for. */
  lacking: number;
  /** Those of them that are for another os or cpu. */
  coarse: number;
}

/** It stops counting when more than `mostCoarse` are for another os or cpu. */
export function countForeign(path: string, facts: FileFacts, target: Platform, mostCoarse = Infinity): ForeignCount {
  const count = { lacking: 0, coarse: 0 };
  for (const { file, why, spare } of foreignTo(path, facts, target)) {
    if (file.imageMachine || spare === 'variant-for-another-platform') continue;
    count.lacking++;
    if (isCoarse(why) && ++count.coarse > mostCoarse) break;
  }
  return count;
}

/** Whether `foreignProblems` has an error. The first file mostly tells. */
export function isRuledOut(path: string, facts: FileFacts, target: Platform): boolean {
  for (const { spare } of foreignTo(path, facts, target)) if (!spare) return true;
  return false;
}

/** The native files that do not fit. */
export function foreignProblems(path: string, facts: FileFacts, target: Platform): Problem[] {
  const all = Array.from(foreignTo(path, facts, target), ({ file: { found, imageMachine }, why, spare }) => {
    const platform = imageMachine ? describeMachine(imageMachine) : target.name;
    return { path: memberPath(path, facts.kind, found.members), spare, why, platform, inImage: Boolean(imageMachine) };
  });
  const carried = all.flatMap(({ spare, ...rest }) => (typeof spare === 'string' ? { ...rest, code: spare } : []));
  const wrong = all.flatMap(({ spare, ...rest }) => (typeof spare === 'string' ? [] : { ...rest, guess: spare }));
  const problems = groupsOf(wrong, ({ why, guess, platform }) => `${!guess} ${why.reason} ${why.is} ${platform}`).map(
    ([{ path: member, guess, ...first }, ...others]): Problem => ({
      check: 'target-fit',
      code: 'inspected-file-does-not-fit',
      facts: { ...first, others: others.length },
      basis: guess && { excusedBy: guess },
      severity: 'error',
      label: null,
      path: member,
    }),
  );
  return [...problems, ...carriedProblems(null, carried)];
}
