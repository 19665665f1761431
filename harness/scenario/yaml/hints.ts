import type { Diagnostic } from '../../basics/errors.js';

// Common slips, for which the YAML parser's own message does not say what to change.

/** What web pages, chats and word processors leave behind: a code fence, and spaces that only look like spaces. */
export function pasteHints(lines: string[], file: string): Diagnostic[] {
  return lines.flatMap((line, index) => {
    const place = { file, line: index + 1 };
    if (line.startsWith('```')) return { place, message: 'This is a Markdown code fence.', remedy: 'Remove the line.' };
    const odd = /[^\S \t]|\u200B/.exec(withoutQuoted(line));
    if (!odd || !/(^|[-:,[{])[ \t]*$/.test(line.slice(0, odd.index))) return [];
    const code = odd[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    return {
      place: { ...place, column: odd.index + 1 },
      message: `This is a no-break or other special space (U+${code}), which YAML reads as text.`,
      remedy: 'Type a plain space in its place.',
    };
  });
}

/** Tabs and unquoted templates. Both are valid in some places, so ask only about a file that did not parse. */
export function syntaxHints(lines: string[], file: string, errors: Diagnostic[]): Diagnostic[] {
  const failing = new Set(errors.map(({ place }) => place.line));
  let depth = 0;
  return lines.flatMap((line, index) => {
    const at = (offset: number) => ({ file, line: index + 1, column: offset + 1 });
    let bare: RegExpExecArray | undefined;
    for (const token of withoutQuoted(line).matchAll(/\$\{\{[^{}\n]*\}\}|[[\]{}]/g)) {
      if (token[0].length === 1) depth = Math.max(0, depth + ('[{'.includes(token[0]) ? 1 : -1));
      else if (depth > 0) bare ??= token;
    }
    if (/^ *\t[ \t]*[^\s#]/.test(line)) {
      const message = 'This line is indented with a tab, which YAML forbids.';
      return { place: at(line.indexOf('\t')), message, remedy: 'Indent with spaces.' };
    }
    if (!bare || !failing.has(index + 1)) return [];
    const message = `Inside [ ] or { }, YAML reads the braces of ${bare[0]} as a map.`;
    return { place: at(bare.index), message, remedy: 'Quote the whole value that holds it.' };
  });
}

function withoutQuoted(line: string): string {
  return line.replace(/"[^"]*"|'[^']*'|(^|[ \t])#.*/g, (quoted) => '_'.repeat(quoted.length));
}
