import { firstFew } from '../basics/counting.js';
import type { SourceLocation } from '../basics/source-location.js';
import { ADJUSTMENTS, type IgnoredWorkspace } from './adjustments.js';
import { cite } from './candidates.js';
import { NO_TOOLCHAIN, optionalRow, rulesetLine, type OptionalType } from './no-toolchain.js';
import { detailsOf, dropCell, installIt, type Rows, type Subject, type Words } from './words.js';

const TRACEBACK_END = /^Error in \w+: /;

export interface BazelError {
  text: string;
  /** The line of `text` that matters. */
  line: string;
  /** The target at the root of it. */
  owner?: string;
  /** The cell's own platform that is at fault. */
  platform?: string;
  /** The toolchain that brings what failed. */
  from?: { type: string; label: string; place?: SourceLocation };
  optional: OptionalType[];
  inRuleset?: SourceLocation;
}

/** Bazel ends a traceback with its reason, and gives that again for each thing that needed what failed. */
function withoutRepeats(text: string): string {
  const lines = text.split('\n');
  const last = lines.findIndex((line) => TRACEBACK_END.test(line));
  const reason = lines[last]?.replace(TRACEBACK_END, '');
  if (!reason) return text;
  const repeats = (line: string, index: number): boolean => index !== last && line.endsWith(`: ${reason}`);
  // What comes before the traceback also says who needed it.
  return lines
    .flatMap((line, index) => (!repeats(line, index) ? line : index < last ? line.slice(0, -reason.length - 2) : []))
    .join('\n');
}

/** A row from what is wrong with the target and what to do. With `leads`, the first also begins the message. */
function failure<More>(
  words: (facts: More, who: string, subject: Subject) => [wrong: string, remedy: string],
  leads = false,
) {
  return (facts: BazelError & More, subject: Subject): Words => {
    const who = subject.label ?? 'The workspace';
    const [wrong, remedy] = words(facts, who, subject);
    const from = facts.from && `${facts.from.type} → ${cite(facts.from)}`;
    const optional = facts.optional.map(optionalRow);
    const more = [...(from ? [`It comes from ${from}`] : []), ...optional.map(({ value }) => value)];
    return {
      summary: wrong.startsWith(':') ? who + wrong : `${who} ${wrong}`,
      message: `${who} ${leads ? wrong : 'cannot be analysed'}: ${facts.text}${more.map((line) => `\n${line}.`).join('')}`,
      details: [...detailsOf({ Bazel: withoutRepeats(facts.text), from }), ...optional, ...rulesetLine(facts)],
      remedy: `${optional.length > 0 ? 'If the rule needs that toolchain, register one for these platforms. ' : ''}${remedy}`,
    };
  };
}

interface FailedRepository {
  repository?: string;
  simulated?: string;
  /** The dependency whose code defines it, or with `isModule`, that it is. */
  module?: string;
  isModule?: boolean;
}

function repositoryRemedy({ repository = 'that repository', module, isModule }: FailedRepository): string {
  if (!module) return `Correct what MODULE.bazel gives ${repository}, or the repository rule or extension itself.`;
  return isModule
    ? `The source of the module ${module} is named by the registry, or by an override in MODULE.bazel. Correct that override, or add one: single_version_override for another version, or archive_override for another URL.`
    : `The module ${module} defines ${repository}. If MODULE.bazel gives its extension a version or a URL, check that. Otherwise use another release of ${module}, or patch it with single_version_override.`;
}

const FAILURES = {
  ...NO_TOOLCHAIN,
  'toolchain-cycle': failure(
    ({ from }: BazelError) => [
      `needs a toolchain of ${from?.type} that is built with itself`,
      'Break the cycle with a second type: a prebuilt stage 0, under a bootstrap type, builds the toolchain of this one.',
    ],
    true,
  ),
  'dependency-cycle': failure<object>(() => ['depends on itself', 'Remove one dependency of the cycle.'], true),
  'no-such-target': failure<object>(
    (_, __, { inAudit }) => [
      'does not exist',
      `Correct the label, ${inAudit ? 'on the command line' : 'in `build_targets` or `expect`'}.`,
    ],
    true,
  ),
  'no-such-repository': failure(
    ({ absent }: { absent: string }) => [
      `needs the repository ${absent}, which is not defined`,
      'Correct its name, or add a `bazel_dep` or `use_repo` for it to the MODULE.bazel of the module that names it.',
    ],
    true,
  ),
  'missing-dependency': failure(
    ({ absent, isRegistered, platform }: BazelError & { absent: string; isRegistered: boolean }) => [
      `needs ${absent.includes(':') ? '' : 'the package '}${absent}, which is missing`,
      `Correct ${absent}${isRegistered ? ' where it is registered' : platform && platform !== absent ? ` in the platform ${platform}` : ''}, or ${absent.startsWith('@') ? 'use a version of that repository that has it' : 'declare or export it'}.`,
    ],
    true,
  ),
  'not-available-offline': failure(({ isBuiltIn }: { isBuiltIn: boolean }, _, { inAudit }) => [
    `needs ${isBuiltIn ? "one of Bazel's built-in modules, which are empty" : 'a module that is not available'} offline`,
    `${inAudit ? 'Leave out --offline' : 'Turn `offline` off'}: it serves only the module \`platforms\`.`,
  ]),
  'repository-fails': failure((facts: BazelError & FailedRepository) => [
    `needs ${facts.repository ?? 'a repository'}, which fails: ${facts.line}`,
    repositoryRemedy(facts) +
      (facts.simulated
        ? ` If it only misses a folder or a variable of a real ${facts.simulated}, run this cell there.`
        : ''),
  ]),
  'program-not-installed': failure(
    ({ programs, repository }: { programs: string[]; repository: string }, _, subject) => [
      `needs ${firstFew(programs)}, which ${repository} looked for and which is not installed`,
      installIt(programs.length > 1 ? `what it needs of ${firstFew(programs)}` : programs[0]!, subject),
    ],
    true,
  ),
  'registered-toolchain-fails': failure(({ line }: BazelError) => [
    `cannot be analysed, because a registered toolchain or platform does not load: ${line}`,
    'Correct the BUILD file of the package that Bazel names, or what it loads; or stop registering it. Bazel loads every registered toolchain and execution platform.',
  ]),
  'select-has-no-branch': failure(({ owner }: BazelError, who) => [
    `needs a branch for the platform in a select() of ${owner ?? who}`,
    `Add a branch, or limit ${owner ?? who} with target_compatible_with.`,
  ]),
  'repository-lacks-the-platform': failure((facts: BazelError & { repository?: string; forHost: boolean }, who) => [
    `needs ${facts.owner}, which has no branch for the platform`,
    `${facts.repository} has nothing for this platform.${facts.forHost ? ' It may offer only what suits the machine that Bazel runs on.' : ''} Add the platform where MODULE.bazel sets it up, or limit ${who} with target_compatible_with.`,
  ]),
  'analysis-fails': failure(({ line, owner, platform }: BazelError, who, subject) => [
    `: ${line}`,
    platform
      ? `Correct the platform ${platform}. It must be a platform() with one visible constraint_value for each setting.`
      : `Correct ${owner || subject.label ? `${owner ?? who}, or ` : ''}the rule or the file that Bazel names. If it is not meant for this platform, ${subject.label ? `limit ${who} with target_compatible_with` : dropCell(subject)}.`,
  ]),
} satisfies Rows;

type Failures = typeof FAILURES;
/** Why a target cannot be analysed. */
export type Unanalysed = {
  [Code in keyof Failures]: { code: Code; facts: Parameters<Failures[Code]>[0] };
}[keyof Failures];

function wordsOf({ code, facts }: Unanalysed, subject: Subject): Words {
  return (FAILURES[code] as (facts: unknown, subject: Subject) => Words)(facts, subject);
}

export const RESOLVES = {
  ...FAILURES,
  // These two causes lie outside the target and its toolchains, so the usual remedy is wrong.
  'needs-real-machine': (facts: { failure: Unanalysed; repository: string; exec: string }, subject) => ({
    ...wordsOf(facts.failure, subject),
    summary: `${subject.label ?? 'The workspace'} needs ${facts.repository}, which uses programs or files of the machine itself`,
    remedy: `Run this cell on a real ${facts.exec} machine.`,
  }),
  'file-is-for-this-machine': ({ repository, exec }: { repository: string; exec: string }, { label, path }) => ({
    summary: `${label} needs ${repository}, which asked the machine itself and then took a file for it`,
    message: `${label} needs ${path}, which is for this machine and not for ${exec}. ${repository} ran a program or read a file that is not simulated.`,
    remedy: `Run this cell on a real ${exec} machine.`,
  }),
  'needs-workspace-file': (facts: IgnoredWorkspace & { failure: Unanalysed }, subject) => {
    const { message, remedy } = ADJUSTMENTS['workspace-file-ignored'](facts, subject);
    return { ...wordsOf(facts.failure, subject), remedy: `${message} ${remedy}` };
  },
  'no-build-target': ({ patterns }: { patterns: string[] }, { inAudit }) => ({
    message: `${patterns.join(' ')} matches no target.`,
    remedy: `Correct ${inAudit ? 'the targets after --' : '`build_targets`'}. A wildcard leaves out targets that are tagged \`manual\`.`,
  }),
  'expectation-never-applies': ({ glob }: { glob: string }) => ({
    message: `${glob} is no build target, so this expectation never applies.`,
    remedy: 'Correct `label`. It must name a target, or be a glob on the build targets.',
  }),
  ...ADJUSTMENTS,
} satisfies Rows;
