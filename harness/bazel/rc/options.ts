import type { SourceLocation } from '../../basics/source-location.js';
import type { RcFiles, RcLine } from './read.js';

/** One option of a call, with `--config` expanded. */
export interface Option {
  /** Without its dashes. A boolean keeps its `no`. */
  name: string;
  value?: string;
  /** The rc line that has it; absent for a flag of the command line. */
  line?: RcLine;
  /** The command line gives it, directly or through `--config`. */
  named: boolean;
}

export interface CommandLine {
  command: 'build' | 'startup';
  flags: string[];
  /** The os whose section applies under `--enable_platform_specific_config`. */
  os: string;
}

/** The sections that apply to each command, in Bazel's order. */
const SECTIONS = {
  startup: ['startup'],
  build: ['always', 'common', 'build'],
};

/** The options that Bazel would see, in its order: the last of one name wins. */
export function expandOptions({ lines }: RcFiles, { command, flags, os }: CommandLine): Option[] {
  const section = (config: string | undefined, named: boolean, above: string[]): Option[] =>
    SECTIONS[command]
      .flatMap((each) => lines.filter((line) => line.command === each && line.config === config))
      .flatMap((line) => expand(line.words, line, named, above));
  const expand = (words: string[], line: RcLine | undefined, named: boolean, above: string[]): Option[] =>
    parseOptions(words).flatMap((option) => {
      const own = { ...option, named, ...(line && { line }) };
      const { name, value = '' } = option;
      return name === 'config' && !above.includes(value) ? [own, ...section(value, named, [...above, value])] : [own];
    });
  const options = [...section(undefined, false, []), ...expand(flags, undefined, true, [])];
  if (!isOn(options, 'enable_platform_specific_config')) return options;
  const at = options.findLastIndex(({ name }) => name === 'enable_platform_specific_config');
  return options.toSpliced(at + 1, 0, ...section(os, false, [os]));
}

const SHORT = new Map([
  ['-c', '--compilation_mode'],
  ['-k', '--keep_going'],
]);

/** Without Bazel's list of options, a word after `--name` is taken for its value unless it could be an option. */
function parseOptions(words: string[]): Pick<Option, 'name' | 'value'>[] {
  return words.flatMap((word, index) => {
    const [, name, joined] = /^--([^=]+)(?:=(.*))?$/s.exec(SHORT.get(word) ?? word) ?? [];
    const next = words[index + 1];
    const value = joined ?? (/^(--|-[cjkst]-?$)/.test(next ?? '') ? undefined : next);
    return name === undefined ? [] : [{ name, ...(value !== undefined && { value }) }];
  });
}

export function lastOf(options: Option[], name: string): Option | undefined {
  return options.findLast((option) => option.name === name);
}

/** The value of a boolean option, or `undefined` when nothing sets it. */
export function isOn(options: Option[], name: string): boolean | undefined {
  const last = options.findLast((option) => option.name === name || option.name === `no${name}`);
  return last && last.name === name && !/^(0|f|false|n|no)$/i.test(last.value ?? '');
}

/** The option as one word of a command line. */
export function asFlag({ name, value }: Option): string {
  return value === undefined ? `--${name}` : `--${name}=${value}`;
}

export function placeOf({ line }: Option): { place?: SourceLocation } {
  return line ? { place: line.place } : {};
}
