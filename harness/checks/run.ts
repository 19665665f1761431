import { matchesGlob } from '../basics/glob.js';
import { describeWhere, type Ending, type Outcome } from '../model/run-outcome.js';
import type { RunExpectation } from '../scenario/expectation.js';
import type { Finding } from '../model/finding.js';

const EXCERPT_LENGTH = 400;
const STREAMS = ['stdout', 'stderr'] as const;
const SEE_THE_TOOLCHAIN = 'Check that the toolchain which compiles or ships it is chosen by the target platform.';

interface Fault {
  /** Follows the label, and names no platform. */
  what: string;
  detail?: string;
  remedy: string;
}

function normalise(text: string): string {
  return text.replaceAll('\r\n', '\n').trimEnd();
}

/** Whether the whole of `output` matches the glob, line ends and trailing white space aside. */
export function outputMatches(glob: string, output: string): boolean {
  return matchesGlob(normalise(glob), normalise(output));
}

/** For a program that never exits: whether it has printed what is expected or, when nothing is, anything at all. */
export function hasShownEnough({ stdout: glob }: RunExpectation, stdout: string): boolean {
  return glob === undefined ? normalise(stdout) !== '' : outputMatches(glob, stdout);
}

/** Judges what the output of `label` did on `platform`. */
export function checkRun(label: string, platform: string, expected: RunExpectation, outcome: Outcome): Finding[] {
  const { ending, ranOn } = outcome;
  const base = { check: 'run', label, place: expected.place };
  const fault = faultOfEnding(ending, expected) ?? faultOfOutput(outcome, expected);
  if (!fault) {
    const needsOs =
      expected.args.length > 0 || expected.exitCode !== 0 || expected.env || expected.stderr !== undefined;
    if (ending.kind !== 'complete' || !needsOs) return [];
    const message = `${label} has no operating system on ${platform}, so \`args\`, \`env\`, \`stderr\` and \`exit_code\` do not apply.`;
    return [{ ...base, severity: 'note', message, remedy: 'Give this platform a `run` of its own, with `when`.' }];
  }

  const ran = describeWhere(platform, ranOn);
  const details = STREAMS.flatMap((stream) => {
    const [glob, text] = [expected[stream], normalise(outcome[stream])];
    const printed = { name: stream, value: excerpt(text) };
    if (glob === undefined) return text ? [printed] : [];
    return [{ name: `expected ${stream}`, value: JSON.stringify(normalise(glob)) }, printed];
  });
  const said = details.map(({ name, value }) => `; ${name}: ${value}`).join('');
  return [
    {
      ...base,
      severity: 'error',
      summary: `${label} ${fault.what}`,
      message: `${label} ${fault.what} on ${ran}${fault.detail ? `: ${fault.detail}` : ''}${said}`,
      details: [
        { name: 'ran on', value: ran },
        ...(fault.detail ? [{ name: 'why', value: fault.detail }] : []),
        ...details,
      ],
      remedy: fault.remedy,
    },
  ];
}

function faultOfEnding(ending: Ending, { exitCode }: RunExpectation): Fault | undefined {
  switch (ending.kind) {
    case 'complete':
      return undefined;
    case 'unstartable':
      return { what: 'cannot start', detail: ending.why, remedy: SEE_THE_TOOLCHAIN };
    case 'timed-out':
      return {
        what: `was stopped at the limit of ${ending.seconds} s`,
        remedy: 'Give it `args` that make it exit, or raise `timeout` under `run`. On bare metal, check `stdout`.',
      };
    case 'flooded':
      return {
        what: `was stopped at the limit of ${ending.bytes / 2 ** 20} MiB of ${ending.stream}`,
        remedy: 'Give it `args` that make it print less, such as `--version`.',
      };
    case 'exited':
      return ending.code === exitCode ? undefined : faultOfExit(ending, exitCode);
  }
}

function faultOfExit({ code, signal }: { code?: number; signal?: string }, expected: number): Fault {
  // A shell reports the death of its child by SIGILL as 128 + 4.
  const illegal = signal === 'SIGILL' || code === 132;
  const what = code === undefined ? `was killed by ${signal}` : `exited with ${code} instead of ${expected}`;
  if (illegal) {
    const remedy = "Build it for the target's cpu level, or constrain the toolchain to the cpus that have this one.";
    return { what, detail: 'it has an illegal instruction for that cpu', remedy };
  }
  if (code === 126 || code === 127) {
    return { what, remedy: `${SEE_THE_TOOLCHAIN} Check too that all it starts or loads is in its runfiles.` };
  }
  return { what, remedy: 'Fix the program, or set `args` and `exit_code` under `run` to what is right.' };
}

function faultOfOutput(outcome: Outcome, expected: RunExpectation): Fault | undefined {
  // What is on the stderr of a board with no operating system is the emulator's own.
  const streams = outcome.ending.kind === 'complete' ? (['stdout'] as const) : STREAMS;
  const wrong = streams.find((stream) => !outputMatches(expected[stream] ?? '*', outcome[stream]));
  if (!wrong) return undefined;
  return {
    what: `did not print what was expected${wrong === 'stderr' ? ' on stderr' : ''}`,
    remedy: `Fix the program, or \`${wrong}\` under \`run\`. It must match the whole output: put \`*\` around a part.`,
  };
}

/** Quoted, so that control characters stay text. A long one keeps both ends, since a crash may show at either. */
function excerpt(text: string): string {
  if (text.length <= EXCERPT_LENGTH) return JSON.stringify(text);
  return JSON.stringify(`${text.slice(0, EXCERPT_LENGTH / 2)} … ${text.slice(-EXCERPT_LENGTH / 2)}`);
}
