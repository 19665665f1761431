import type { Guess } from './guess.js';

const LENGTH = 200;
const STARLARK = /^Error(?: in \w+)?: ?/;
const STARLARK_FILE = /^\S+\.(bzl|bazel):\d+:\d+: |\/BUILD:\d+:\d+: /;
/** What Bazel puts before the reason. */
const LEAD =
  /^(While resolving toolchains for target \S+: |in .*?(rule|aspect) \S+: ?|.*error loading package '[^']*': |at \S+:\d+:\d+: )+/;
const ERROR =
  /(^|[\s:])(fatal |syntax )?error\b(\[\w+\]| \w+\d+)?:|undefined (reference|symbol)|\b(cannot|can't|could not|unable to) \w+|not (found|loaded)|no such file|permission denied|^panic: |^[\w.]*(Error|Exception): /i;
/** A driver's or a make's word that something before it failed, and what is no error or only quotes source. */
const ECHO =
  /ld returned \d|(linker|compiler) command failed|linking with \S+ failed|\*\*\* \[|aborting due to|(^|[\s:])(warning|note)\b[^:]*:|^\d* *\|/i;

/** The line that matters in an error of Bazel's analysis. */
export function analysisErrorLine(text: string): Guess & { line: string } {
  const lines = linesOf(text);
  const starlark = lines.findLastIndex((line) => STARLARK.test(line) || STARLARK_FILE.test(line));
  const [first = '', ...rest] = lines.slice(Math.max(0, starlark));
  const own = first.replace(starlark < 0 ? LEAD : STARLARK, '');
  // A line that is only a heading, as of a visibility error, goes on in the next ones.
  return found(own === '' ? (rest[0] ?? first) : own.endsWith(':') ? [own, ...rest.slice(0, 2)].join(' ') : own);
}

/** The line that matters in what a program printed: a compiler's first error, and else the last words. */
export function outputErrorLine(output: string): (Guess & { line: string }) | undefined {
  const lines = linesOf(output);
  const isTraceback = lines.includes('Traceback (most recent call last):');
  const errors = lines.filter((line) => ERROR.test(line) && !ECHO.test(line));
  const line = (isTraceback ? errors.at(-1) : errors[0]) ?? lines.findLast((each) => !ECHO.test(each)) ?? lines.at(-1);
  return line === undefined ? undefined : found(line);
}

function linesOf(text: string): string[] {
  return text.split(/[\r\n]+/).flatMap((line) => line.trim() || []);
}

/** Without the folders that differ from cell to cell, so that one error reads the same in all. */
function found(raw: string): Guess & { line: string } {
  const whole = raw
    .replace(/[^\s'"(]*\/execroot\/[^/]+\//g, '')
    .replace(/bazel-out\/[^/]+\/bin\//g, 'bazel-bin/')
    .replace(/\/tmp\/[\w.-]+\.o\b/g, 'an object file');
  const line = whole.length > LENGTH ? `${whole.slice(0, LENGTH / 2)} … ${whole.slice(-LENGTH / 2)}` : whole;
  return { name: 'error-line', clue: `it says "${line}"`, line };
}
