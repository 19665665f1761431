// The scenario is written by hand, and not by a YAML library, to choose its layout and comments.
import { oneLine } from '../../render/text.js';

export type FlowValue = string | boolean | FlowValue[] | { [key: string]: FlowValue | undefined };

export const quote = (text: string): string => JSON.stringify(text);

/** A value on one line. Text goes unquoted only where no YAML reader would take it for anything else. */
export function flow(value: FlowValue): string {
  if (typeof value === 'boolean') return String(value);
  if (typeof value === 'string') {
    return /^[a-z][\w.+-]*$/i.test(value) && !/^(true|false|yes|no|on|off|y|n|null)$/i.test(value)
      ? value
      : quote(value);
  }
  if (Array.isArray(value)) return `[${value.map(flow).join(', ')}]`;
  const pairs = Object.entries(value).flatMap(([key, each]) =>
    each === undefined ? [] : `${flow(key)}: ${flow(each)}`,
  );
  return `{ ${pairs.join(', ')} }`;
}

/** A list on one line, or on one line an item where that would be too long. */
export function listLines(key: string, items: string[]): string[] {
  if (items.length === 0) return [];
  const line = `${key}: ${flow(items)}`;
  return line.length <= 120 ? [line] : [`${key}:`, ...items.map((item) => `  - ${flow(item)}`)];
}

/** Lines as one item of a list. */
export const asItem = (lines: string[]): string[] => lines.map((line, index) => `${index === 0 ? '- ' : '  '}${line}`);

export const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

/** A key with its lines below it; nothing when there are none. */
export const under = (key: string, lines: string[]): string[] =>
  lines.length > 0 ? [`${key}:`, ...indented(lines)] : [];

export function commentList(title: string, items: string[]): string[] {
  return items.length > 0 ? [`# ${title}`, ...items.map((item) => `#   ${oneLine(item)}`)] : [];
}

/** Blocks of lines, with an empty line between them. */
export function joinParagraphs(blocks: string[][]): string {
  return `${blocks.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n')}\n`;
}
