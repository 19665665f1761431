import { firstFew } from '../basics/counting.js';
import type { FileFacts } from '../binaries/facts.js';
import { allowIt, type Rows, type Subject, type Words } from './words.js';

/** The foreign files that a target carries for one reason. */
export interface CarriedFiles {
  paths: string[];
  platform: string;
}

/** With no label, as in `inspect`, it speaks of the file alone. */
const carried =
  (holds: string, remedy?: (subject: Subject) => string, listed = 1) =>
  ({ paths, platform }: CarriedFiles, subject: Subject): Words => ({
    summary: `${subject.label} ${holds.replace('PLATFORM', 'the target')}`,
    message: `${subject.label ?? 'It'} ${holds.replace('PLATFORM', () => platform)}: ${firstFew(paths, listed)}.`,
    remedy: remedy?.(subject) ?? '',
  });

const INERT: Record<NonNullable<FileFacts['inert']>, [is: string, remedy: string]> = {
  data: ['binary data', 'Check how the file was downloaded and unpacked, and that the rule names the right one.'],
  archive: ['an archive', 'Unpack it, as http_archive does, and name the program inside.'],
  'lfs-pointer': ['a Git LFS pointer', 'Run `git lfs pull`, or check out with LFS (`lfs: true` in actions/checkout).'],
  'web-page': ['a web page', "Check the download's URL, and pin its checksum."],
};

export interface InAction {
  mnemonic: string;
  owner: string;
}

const actionOf = ({ mnemonic, owner }: InAction): string => `The ${mnemonic} action of ${owner}`;

export const CONTENTS = {
  'variant-for-another-platform': carried('holds packages for other platforms too'),
  'toolchain-data-for-another-os': carried("holds another os's files as data of a runtime"),
  'optional-package-for-another-platform': carried('holds an npm package whose package.json leaves PLATFORM out'),
  'data-of-a-pure-wheel': carried("holds another platform's files as data of a wheel that is for every platform"),
  'foreign-jar-lacks-a-variant': carried(
    "holds another's jar with no native library for PLATFORM, where it may fall back to Java",
    () => "If it does not, add that library's jar for this platform.",
    3,
  ),
  'jar-lacks-a-variant': carried(
    'has a native library in a jar, with no variant for PLATFORM',
    (subject) =>
      `Pack the library for that platform too, or pick it with \`select\`.${subject.label === null ? '' : ` If the code falls back to Java, ${allowIt(subject)}.`}`,
    3,
  ),
  'apk-lacks-a-variant': carried(
    'has a native library in an APK, with no variant for PLATFORM',
    () =>
      'Add the library for that ABI: Android takes all libraries from one folder. If the app is not for that ABI, leave the whole ABI out of the APK, and limit the target with target_compatible_with.',
    3,
  ),
  'file-not-opened': ({ reason }: { reason: string }, subject) => {
    const { label, path } = subject;
    return {
      summary: `${label} has a file that was not opened`,
      message: `${path}${label === null ? '' : `, of ${label},`} could not be judged: ${reason}.`,
      details: [{ name: 'file', value: `${path}: ${reason}` }],
      remedy:
        label === null
          ? 'Unpack it, and inspect the folder.'
          : `Add what goes into it to the build targets, so that it is checked there. For this file, then ${allowIt(subject)}.`,
    };
  },
  'tool-is-not-a-program': (facts: InAction & { inert: keyof typeof INERT }, { label, path }) => ({
    summary: `${label} runs a file that is neither a program nor a script`,
    message: `${actionOf(facts)} runs ${path}, which is ${INERT[facts.inert][0]}, and neither a program nor a script.`,
    remedy: INERT[facts.inert][1],
  }),
  'gnu-option-on-a-mac': (facts: InAction & { usage: string; instead: string; platform: string }, subject) => ({
    summary: `${subject.label} runs \`${facts.usage}\` as only GNU's takes it`,
    message: `${actionOf(facts)} runs \`${facts.usage}\` as only GNU's takes it, and ${facts.platform} has BSD's.`,
    remedy: `${facts.instead} If your Macs have GNU's tools first on the action's PATH, ${allowIt(subject)}.`,
  }),
  'tuned-for-the-builder': (facts: InAction & { flag: string }, { label }) => ({
    summary: `${label} is compiled with ${facts.flag}`,
    message: `${actionOf(facts)} compiles with ${facts.flag}, so ${label} needs every feature of the builder's cpu, and may die on an older one.`,
    remedy:
      'Name the oldest cpu that it must run on, such as -march=x86-64-v2. Look for the flag in .bazelrc, `copts` and the toolchain.',
  }),
} satisfies Rows;
