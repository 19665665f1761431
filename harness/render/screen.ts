import { Chalk, type ChalkInstance } from 'chalk';
import { defuse, printable, shorten } from './text.js';

export interface TerminalOptions {
  color: boolean;
  /** In columns. */
  width?: number;
}

export interface Screen {
  paint: ChalkInstance;
  width: number;
}

const MAX_LINES = 24;

export function screenOf({ color, width }: TerminalOptions): Screen {
  return { paint: new Chalk({ level: color ? 1 : 0 }), width: Math.max(width || 120, 40) };
}

/** Foreign text as harmless lines, broken at spaces only: a label or a path must stay whole to be copied. */
export function wrap(text: string, width: number): string[] {
  const given = printable(shorten(text, 6000)).replaceAll('\t', '  ').trimEnd().split('\n');
  const left = given.length - MAX_LINES;
  if (left > 1) given.splice(MAX_LINES / 2, left, `… ${left} more lines in report.json`);
  return given.flatMap((line) => {
    const lines = [''];
    for (const word of line.match(/ *[^ ]+/g) ?? []) {
      const last = lines.at(-1) ?? '';
      if (last !== '' && last.length + word.length > width) lines.push(word.trimStart());
      else lines[lines.length - 1] = last + word;
    }
    return lines;
  });
}

/** `text` after `lead`, which may be painted and takes `indent` columns, with further lines under its start. */
export function hang(lead: string, indent: number, text: string, { width }: Screen): string[] {
  const lines = wrap(text, Math.max(Math.min(width, 120) - indent, 30));
  return lines.map((line, index) => (index === 0 ? lead : ' '.repeat(indent)) + line);
}

/** Blocks of lines as one text. */
export function joinBlocks(blocks: string[][]): string {
  const text = blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map((line) => line.trimEnd()).join('\n'))
    .join('\n\n');
  return `${defuse(text)}\n`;
}
