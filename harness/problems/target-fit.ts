import { acceptMixed, foreign, type Winner } from './foreign-file.js';
import { allowIt, dropCell, type Rows } from './words.js';

export const TARGET_FIT = {
  'toolchain-chosen-by-exec': foreign<{ winner: Winner; takenForExec: boolean }>(
    ({ winner, takenForExec, type }, subject) => [
      (winner.isOwn
        ? `What ${winner.label} holds is shipped. Constrain it by target_compatible_with instead of exec_compatible_with${takenForExec ? ', and take its files with cfg = "target"' : ''}.`
        : takenForExec
          ? `${winner.label} is made for the exec platform. Ship a copy that the target platform picks, or use a release of the ruleset that has a runtime type.`
          : `${winner.label} is chosen by the exec platform. Declare a toolchain() for each of its implementations with target_compatible_with only, and register these first. Your MODULE.bazel needs a use_repo for their repositories. ${acceptMixed(subject)}`) +
        " If the type both builds and ships, as when other targets' actions run its files, ship them from a second type instead.",
      `ships the exec platform's tool, from ${type}`,
    ],
  ),
  'toolchain-ships-exec-file': foreign(({ type }) => [
    'The toolchain takes this file with cfg = "exec". What it ships needs an attribute with cfg = "target".',
    `ships the exec platform's tool, from ${type}`,
  ]),
  'ships-exec-attribute': foreign<{ by?: 'test' | 'genrule' }>(({ by, origin }) => [
    by === 'test'
      ? 'Take what a test starts through `data`, or through an attribute with cfg = config.exec("test").'
      : by === 'genrule'
        ? `Move it from \`tools\` to \`srcs\` of ${origin.taker!.label}: \`tools\` are for the exec platform.`
        : 'Take what is shipped through an attribute with cfg = "target", and keep cfg = "exec" for what actions run.',
    'ships a file that was built for the exec platform',
  ]),
  'transition-drops-platform': foreign<{ owner: string }>(({ owner }) => [
    `A transition of ${owner} sets --cpu or empties --platforms, so Bazel falls back to the host platform. Make it set //command_line_option:platforms, or add a platform_mappings file that maps each --cpu to a platform.`,
    "ships the builder's file, because a transition drops the target platform",
  ]),
  'builder-script-starts-target-tool': foreign(({ type }, subject) => [
    `This script runs on the builder. Take its tool ${type ? 'from a toolchain that is constrained by exec_compatible_with' : 'through an attribute with cfg = "exec"'}, or ${dropCell(subject)}.`,
    "starts the target platform's tool on the builder",
  ]),
  'image-needs-transition': foreign<{ os: string; cpu: string }>(({ os, cpu }) => [
    `The image does not follow --platforms, so add a platform transition: give the image or its layers a platform() for ${os} ${cpu}, as platform_transition_filegroup does.`,
    "puts the target platform's program in an image for another",
  ]),
  'image-and-transition-differ': foreign<{ named: string }>(({ named }) => [
    `Its transition names ${named}. Make that agree with the image's base, \`os\` and \`architecture\`.`,
    'puts a program in an image for another platform than its transition names',
  ]),
  /** `toolchain` gave the action's program, which may be only a driver such as make. `ignored` is one for the target. */
  'compiled-for-another-platform': foreign<{
    mnemonic: string;
    toolchain?: string;
    unnamed: string[];
    ignored?: string;
  }>(({ mnemonic, toolchain, unnamed, ignored }) => {
    const made = `The ${mnemonic} action made it for the wrong platform`;
    if (ignored && unnamed.length > 0)
      return `${made}, though its rule has ${ignored} for the target. Make its command, or the recipe that it runs, use the compiler of that toolchain.`;
    return toolchain && unnamed.length > 0
      ? `${made}. Its toolchain, ${toolchain}, is chosen for every target ${unnamed.join(' and ')}. If that can build for them all, as make can, pass the target in the command or the recipe. If not, give it a target_compatible_with, and register one for this target.`
      : `${made}. Choose its toolchain, or its flags, by the target platform.`;
  }),
  'one-member-differs': foreign<{ member?: string }>(
    ({ member }) => `Other members fit. Build ${member} for the same platform as they are, and pack it again.`,
  ),
  'may-be-spare': foreign(() => 'If the target needs it, ship the same file for the target platform.'),
  'unreadable-file': ({ reason }: { reason: string }, subject) => {
    const { label, path } = subject;
    return {
      summary: `${label} has a file that could not be judged`,
      message: `${path}${label === null ? '' : `, of ${label},`} could not be judged: ${reason}.`,
      details: [{ name: 'file', value: `${path}: ${reason}` }],
      remedy: `Check that the file exists and is whole.${label === null ? '' : ` If that is intended, ${allowIt(subject)}.`}`,
    };
  },
} satisfies Rows;
