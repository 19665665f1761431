import type { Misfit } from '../platforms/fit.js';
import { cite, objections, type Cited, type Rival } from './candidates.js';
import { describeOrigin, type FileOrigin } from './origin.js';
import { allowIt, dropCell, inScenario, type Rows, type Subject, type Words } from './words.js';

export type Side = 'exec' | 'target';

/** A native file that cannot run where it must. */
export interface ForeignFile {
  why: Misfit;
  platform: string;
  origin: FileOrigin;
  /** The toolchain type that brought it. */
  type?: string;
  needsRosetta: boolean;
  /** For a program that an action runs. */
  runBy?: { mnemonic: string; owner: string; through?: string };
  /** For a shipped file, when `platform` is not the cell's target. */
  meantFor?: 'image' | 'test' | 'script' | 'transition';
}

export type Winner = Cited & { isOwn: boolean };

const WRONG: Record<Misfit['reason'], string> = {
  format: 'another os or cpu',
  cpu: 'another os or cpu',
  'arm-level': 'a higher ARM level',
  'float-abi': 'another float ABI',
  libc: 'another libc',
  'glibc-version': 'a newer glibc',
};

/** The remedy for a file of the right os and cpu. */
export function finerRemedy(reason: Misfit['reason'], subject: Pick<Subject, 'inAudit'>): string | undefined {
  const remedies: Partial<Record<Misfit['reason'], string>> = {
    libc: `Constraints on os and cpu do not distinguish one libc from another. Use a static build, or give each libc its own build, chosen by a libc constraint that the platform has too: in its platform(), or as \`constraints\` ${inScenario(subject)}.`,
    'glibc-version': `Use a build for an older glibc, or a static one. If the platform really has a newer glibc, set its \`glibc\` ${inScenario(subject)}.`,
    'arm-level':
      'Use a build for the lower ARM level. Constrain ARMv7 builds by @platforms//cpu:armv7, since `arm` and `aarch32` cover ARMv6 boards too.',
    'float-abi':
      'Use the build of the other float ABI (`gnueabihf` is hard-float), or tell the two apart with a constraint.',
  };
  return remedies[reason];
}

/** A row for a foreign file. `advise` gives the remedy, and a summary where the cause has its own. */
export function foreign<More = unknown>(
  advise: (facts: More & ForeignFile, subject: Subject) => string | [string, summary: string],
) {
  return (facts: NoInfer<More> & ForeignFile, subject: Subject): Words => {
    const { why, runBy, type, needsRosetta } = facts;
    const plain = `${runBy ? 'runs a program' : 'ships a file'} for ${WRONG[why.reason]}${type ? `, from ${type}` : ''}`;
    const [remedy, summary = plain] = [advise(facts, subject)].flat();
    const rosetta = ` An Intel program starts on Apple Silicon only with Rosetta; if every such Mac has that, ${allowIt(subject)}.`;
    return {
      summary: `${subject.label} ${summary}`,
      ...tell(facts, subject),
      remedy: remedy + (needsRosetta ? rosetta : ''),
    };
  };
}

function tell({ why, platform, origin, runBy, meantFor }: ForeignFile, { label, path }: Subject) {
  const from = { name: 'from', value: describeOrigin(origin) };
  const file = (name: string, needer: string) => ({
    name,
    value: `${path} is ${why.is}; ${needer} needs ${why.needs}`,
  });
  if (runBy) {
    const by = `the ${runBy.mnemonic} action of ${runBy.owner}${runBy.through ? `, through ${runBy.through}` : ''}`;
    return {
      message: `${label} needs ${by}, which runs ${path}. That is ${why.is}; the exec platform ${platform} needs ${why.needs}. It comes from ${from.value}.`,
      details: [file('program', 'the exec platform'), from, { name: 'run by', value: by }],
    };
  }
  const runs = meantFor === 'test' || meantFor === 'script' ? `, where the ${meantFor} runs,` : '';
  const name = meantFor === 'image' ? `the ${platform}` : platform + runs;
  return {
    message: `${label} ships ${path}, which is ${why.is}; ${name} needs ${why.needs}. It comes from ${from.value}.`,
    details: [file('file', meantFor ? name : 'the target'), from],
  };
}

/** The repository that holds a wrong file. `byHost`: it downloads nothing, and asked what machine Bazel runs on. */
export type Holder = { name: string; downloads: boolean; byHost: boolean };

/** The URL may well be right, so this is one of two causes. */
export function whatHolderDoes({ name, downloads, byHost }: Holder): string {
  if (byHost) return `@${name} picks its files for the machine that Bazel runs on`;
  return downloads ? `@${name} is downloaded from another platform's URL` : `@${name} holds the wrong file`;
}

/** Follows advice that gives a ruleset's type toolchains of both sides, so that the next run does not advise against it. */
export const acceptMixed = ({ inAudit }: Subject): string =>
  `A mixed-type warning is then expected: ${allowIt({ check: 'mixed-type', label: null, inAudit })}.`;

const finer = foreign(({ why }, subject) => finerRemedy(why.reason, subject)!);

const REGISTER_FIRST = 'Register a toolchain for this platform before it, in your MODULE.bazel.';

/** The causes that `exec-fit` and `target-fit` share. */
export const FOREIGN_FILE = {
  'other-libc': foreign<{ rival?: Rival }>(({ rival }, subject) =>
    rival
      ? `${rival.label} is named for the other libc, but needs ${objections(rival)}. Give the platform those \`constraints\` or \`flags\`, in its platform() or ${inScenario(subject)}.`
      : finerRemedy('libc', subject)!,
  ),
  'libc-by-default': foreign<{ lacking: string; setting: string; value: string }>(
    ({ lacking, setting, value }, subject) =>
      `${lacking} names no value of ${setting}, so it gets the default, ${value}. Add its real libc to the constraint_values of its platform(), or to its \`constraints\` ${inScenario(subject)}.`,
  ),
  'newer-glibc': finer,
  'higher-arm-level': finer,
  'other-float-abi': finer,
  'chosen-by-legacy-cpu': foreign<{ chooser: string; isOwn: boolean; flag: string }>(
    ({ chooser, isOwn, flag, runBy }) => [
      `The select() of ${chooser} reads --${flag}, which --platforms leaves at the builder's value. ${isOwn ? 'Select on @platforms//cpu and @platforms//os, or add' : 'Add'} a platform_mappings file that sets --cpu for each platform.`,
      `${runBy ? 'runs a tool' : 'ships a file'} that was chosen by --cpu`,
    ],
  ),
  'toolchain-for-other-side-wins': foreign<{ winner: Winner; right: string }>(
    ({ winner, right, runBy, type }, subject) => {
      const [side, other] = runBy ? ['exec', 'target'] : ['target', 'exec'];
      return [
        winner.isOwn
          ? `Constrain ${cite(winner)} by ${side}_compatible_with instead of ${other}_compatible_with, or stop registering it, so that ${right} is chosen.`
          : `${winner.label} is chosen by the ${other} platform, and comes before ${right}, which is chosen by the ${side} platform. Put that one, and those like it for your other platforms, first in register_toolchains() in your MODULE.bazel. ${acceptMixed(subject)}`,
        `${runBy ? 'runs' : 'ships'} the ${other} platform's tool, from ${type}`,
      ];
    },
  ),
  'type-runs-and-ships': foreign<{ winner: Winner; takenForExec: boolean }>(
    ({ winner, takenForExec, runBy, type }, subject) => {
      const files = takenForExec ? ', and that take their files with cfg = "target"' : '';
      const second = `a second type for what is shipped, with toolchains that have target_compatible_with only${files}. Constrain this one by exec_compatible_with only`;
      return [
        `This type both builds and ships, so no order of toolchains suits both. ` +
          (winner.isOwn
            ? `Add ${second}.`
            : `Its ruleset needs ${second}. Use a release that has one, or patch it. Until then, ${dropCell(subject)}.`),
        `${runBy ? 'runs the target' : 'ships the exec'} platform's tool, from ${type}`,
      ];
    },
  ),
  'toolchain-too-broad': foreign<{ winner: Winner; side: Side; matchesAll: boolean }>(
    ({ winner, side, matchesAll }) => {
      const { label, isOwn } = winner;
      if (!isOwn)
        return `${label} matches ${matchesAll ? 'every platform' : 'more platforms than its files fit'}. ${REGISTER_FIRST}`;
      return matchesAll
        ? `${label} matches every platform. Give it ${side === 'exec' ? 'an' : 'a'} ${side}_compatible_with, or register it after the exact ones.`
        : `Make the ${side}_compatible_with of ${label} say which os and cpu its files are for, and register a toolchain for each other one.`;
    },
  ),
  'toolchain-holds-wrong-file': foreign<{ winner?: Winner; side: Side; holder?: Holder }>(
    ({ winner, side, holder }) => {
      if (!winner)
        return `Make the ${side}_compatible_with of that toolchain say what its files are for, or point it at the right ones.`;
      const constraints = `the ${side}_compatible_with of ${winner.label}`;
      if (!holder)
        return `Point ${winner.implementation} at the files for the platform that ${constraints} names, or correct that.`;
      const fix = winner.isOwn
        ? 'Correct the one that is wrong'
        : 'Correct what your MODULE.bazel sets for it, or report it to the ruleset';
      return `Either ${whatHolderDoes(holder)}, or ${constraints} names another platform than that repository is for. ${fix}.`;
    },
  ),
  'fetched-for-the-host': foreign(({ runBy }) => {
    const cause = 'A repository rule chose it for the machine that Bazel ran on.';
    return runBy
      ? `${cause} Take it from a toolchain that is constrained by exec.`
      : [
          `${cause} Fetch one for each platform, and pick by \`select\` or a toolchain.`,
          'ships a file that was fetched for the host',
        ];
  }),
  'wrong-select-branch': foreign<{ chooser: string }>(
    ({ chooser, runBy }) =>
      `The select() of ${chooser} gives this file ${runBy ? 'here' : 'for this platform'}. Correct that branch, or the file that it names.`,
  ),
  'one-file-for-all-platforms': foreign(({ runBy }, subject) =>
    runBy
      ? 'Take the tool from a toolchain that is constrained by exec_compatible_with, or from an alias with a `select`, through `tools` or a cfg = "exec" attribute.'
      : `Pick it by the target platform, with \`select\` or a toolchain, or limit the target with target_compatible_with. If it is only data that nothing starts, ${allowIt(subject)}; a glob covers several files.`,
  ),
} satisfies Rows;
