import type { Diagnostic } from '../../basics/errors.js';

// One tab or bare ${{ }} derails the YAML parser. Each function here reports one kind of slip and mends it in `lines`,
// so that the file's other mistakes can be found too. A mended file is never accepted.

const TEMPLATE = /\$\{\{([^{}\n]*)\}\}/g;

/** Private-use characters that stand in for `${{` and `}}`, at the same width. */
const MASK = { open: '$\uE000\uE000', close: '\uE001\uE001' };

/** What web pages, chats and word processors leave behind: a code fence, and spaces that only look like spaces. */
export function mendPasted(lines: string[], file: string): Diagnostic[] {
  return lines.flatMap((line, index) => {
    if (line.startsWith('```')) {
      lines[index] = '';
      return {
        place: { file, line: index + 1 },
        message: 'This is a Markdown code fence.',
        remedy: 'Remove the line.',
      };
    }
    const odd = /[^\S \t]|\u200B/.exec(withoutQuoted(line));
    if (!odd || !/(^|[-:,[{])[ \t]*$/.test(line.slice(0, odd.index))) return [];
    lines[index] = line.replaceAll(odd[0], odd[0] === '\u200B' ? '' : ' ');
    const code = odd[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    return {
      place: { file, line: index + 1, column: odd.index + 1 },
      message: `This is a no-break or other special space (U+${code}), which YAML takes for text.`,
      remedy: 'Type a plain space in its place.',
    };
  });
}

export function mendTabs(lines: string[], file: string, tabWidth: number): Diagnostic[] {
  return lines.flatMap((line, index) => {
    const indent = /^[ \t]*(?=[^\s#])/.exec(line)?.[0];
    if (!indent?.includes('\t')) return [];
    lines[index] = indent.replaceAll('\t', ' '.repeat(tabWidth)) + line.slice(indent.length);
    const place = { file, line: index + 1, column: indent.indexOf('\t') + 1 };
    return { place, message: 'This line is indented with a tab, which YAML forbids.', remedy: 'Indent with spaces.' };
  });
}

export function mendTemplates(lines: string[], file: string, errors: Diagnostic[]): Diagnostic[] {
  const failing = new Set(errors.map(({ place }) => place.line));
  let depth = 0;
  return lines.flatMap((line, index) => {
    const bare: RegExpExecArray[] = [];
    // Outside brackets a bare ${{ }} is valid.
    for (const token of withoutQuoted(line).matchAll(/\$\{\{[^{}\n]*\}\}|[[\]{}]/g)) {
      if (token[0].length === 1) depth = Math.max(0, depth + ('[{'.includes(token[0]) ? 1 : -1));
      else if (depth > 0) bare.push(token);
    }
    if (bare.length === 0 || !failing.has(index + 1)) return [];
    const starts = new Set(bare.map((token) => token.index));
    lines[index] = line.replace(TEMPLATE, (template, name: string, at: number) =>
      starts.has(at) ? `${MASK.open}${name}${MASK.close}` : template,
    );
    return {
      place: { file, line: index + 1, column: bare[0]!.index + 1 },
      message: `Inside [ ] or { }, YAML takes the braces of ${bare[0]![0]} for its own.`,
      remedy: 'Quote the whole value that holds it.',
    };
  });
}

export function unmask(text: string): string {
  return text.replaceAll(MASK.open, () => '${{').replaceAll(MASK.close, '}}');
}

function withoutQuoted(line: string): string {
  return line.replace(/"[^"]*"|'[^']*'|(^|[ \t])#.*/g, (quoted) => '_'.repeat(quoted.length));
}
