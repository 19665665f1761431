import { describeWhere, type Lack, type ProgramResult } from '../model/run-outcome.js';
import type { RunExpectation } from '../scenario/expectation.js';
import { IN_A_SCENARIO, type Rows, type Subject, type Words } from './words.js';

const EXCERPT_LENGTH = 400;

export const SEE_THE_TOOLCHAIN =
  'Check that the toolchain which compiles or ships it is chosen by the target platform.';

/** An output that ran. Its streams, and the globs on them, are as they were compared. */
interface Ran extends Pick<ProgramResult, 'ranOn' | 'stdout' | 'stderr'> {
  platform: string;
  expected: Pick<RunExpectation, 'stdout' | 'stderr' | 'exitCode'>;
}

type Exited = Ran & { code?: number; signal?: string };

/** `what` follows the label, and names no platform. */
function ranBadly(ran: Ran, { label }: Subject, what: string, remedy: string, why?: string): Words {
  const where = describeWhere(ran.platform, ran.ranOn);
  const streams = (['stdout', 'stderr'] as const).flatMap((stream) => {
    const [glob, text] = [ran.expected[stream], ran[stream]];
    const printed = { name: stream, value: excerpt(text) };
    if (glob === undefined) return text ? [printed] : [];
    return [{ name: `expected ${stream}`, value: JSON.stringify(glob) }, printed];
  });
  const said = streams.map(({ name, value }) => `; ${name}: ${value}`).join('');
  return {
    summary: `${label} ${what}`,
    message: `${label} ${what} on ${where}${why ? `: ${why}` : ''}${said}`,
    details: [{ name: 'ran on', value: where }, ...(why ? [{ name: 'why', value: why }] : []), ...streams],
    remedy,
  };
}

/** Quoted, so that control characters stay text. A long one keeps both ends, since a crash may show at either. */
function excerpt(text: string): string {
  if (text.length <= EXCERPT_LENGTH) return JSON.stringify(text);
  return JSON.stringify(`${text.slice(0, EXCERPT_LENGTH / 2)} … ${text.slice(-EXCERPT_LENGTH / 2)}`);
}

function exit({ code, signal, expected }: Exited): string {
  return code === undefined ? `was killed by ${signal}` : `exited with ${code} instead of ${expected.exitCode}`;
}

export const RUN = {
  'cannot-start': (ran: Ran & { why: string }, subject) =>
    ranBadly(ran, subject, 'cannot start', SEE_THE_TOOLCHAIN, ran.why),
  'run-timed-out': (ran: Ran & { seconds: number }, subject) => {
    const remedy = 'Give it `args` that make it exit, or raise `timeout` under `run`. On bare metal, check `stdout`.';
    return ranBadly(ran, subject, `was stopped at the limit of ${ran.seconds} s`, remedy);
  },
  'run-flooded': (ran: Ran & { bytes: number; stream: string }, subject) => {
    const remedy = 'Give it `args` that make it print less, such as `--version`.';
    return ranBadly(ran, subject, `was stopped at the limit of ${ran.bytes / 2 ** 20} MiB of ${ran.stream}`, remedy);
  },
  'illegal-instruction': (ran: Exited, subject) => {
    const remedy = "Build it for the target's cpu level, or constrain the toolchain to the cpus that have this one.";
    return ranBadly(ran, subject, exit(ran), remedy, 'it has an illegal instruction for that cpu');
  },
  'needs-newer-cpu': ({ platform, baseline }: { platform: string; baseline: string }, { label }) => ({
    summary: `${label} runs only on a newer cpu than the baseline`,
    message: `${label} fails on ${platform} with its baseline cpu, ${baseline}, and passes with QEMU's most capable one.`,
    remedy: `Say which cpu ${platform} has: give it a \`cpu_model\` under \`platforms\` ${IN_A_SCENARIO}. Or build for the baseline.`,
  }),
  'wrong-exit-code': (ran: Exited, subject) => {
    const remedy =
      ran.code === 126 || ran.code === 127
        ? `${SEE_THE_TOOLCHAIN} Check too that all it starts or loads is in its runfiles.`
        : 'Fix the program, or set `args` and `exit_code` under `run` to what is right.';
    return ranBadly(ran, subject, exit(ran), remedy);
  },
  'wrong-output': (ran: Ran & { stream: string }, subject) => {
    const remedy = `Fix the program, or \`${ran.stream}\` under \`run\`. It must match the whole output: put \`*\` around a part.`;
    const what = `did not print what was expected${ran.stream === 'stderr' ? ' on stderr' : ''}`;
    return ranBadly(ran, subject, what, remedy);
  },
  'no-operating-system': ({ platform }: { platform: string }, { label }) => ({
    message: `${label} has no operating system on ${platform}, so \`args\`, \`env\`, \`stderr\` and \`exit_code\` do not apply.`,
    remedy: 'Give this platform a `run` of its own that has none of them, and keep it out of the other with `when`.',
  }),
  'machine-in-doubt': (ran: Pick<Ran, 'platform' | 'ranOn'> & { output: string; remedy: string }, { label }) => {
    const where = describeWhere(ran.platform, ran.ranOn);
    return {
      summary: `${label} ended badly, and this machine may be the cause`,
      message: `${label} ended badly on ${where}, and this machine may be the cause.`,
      details: [
        { name: 'ran on', value: where },
        ...(ran.output ? [{ name: 'output', value: excerpt(ran.output) }] : []),
      ],
      remedy: `${ran.remedy} If it would end the same way on a real ${ran.platform}, fix ${label}.`,
    };
  },
  'no-launcher': ({ first, more, reason, remedy }: Lack & { first: string; more: number }) => ({
    message: `Left unchecked: ${first} cannot run here: ${reason}.${more > 0 ? ` Nor can ${more} more.` : ''}`,
    remedy,
  }),
  'variable-withheld': ({ lacking }: { lacking: string[] }, { label }) => ({
    message: `Left unchecked: ${label} needs ${lacking.join(', ')}, which no commit holds and so no tar does.`,
    remedy:
      'Set each in the environment of `finish`, or give it the same secret rc lines. Commit a value that is no secret.',
  }),
  'tar-without-digest': ({ archive }: { archive: string }) => ({
    message: `${archive} was run, but its report has no digest to show that it is this build's tar.`,
    remedy: 'Build the cell with toolchain-matrix 0.3.0 or later.',
  }),
  'no-container': ({ reason, remedy }: Lack) => ({ message: `Left unchecked: ${reason}`, remedy }),
} satisfies Rows;
