import { LineCounter, parseDocument, type Document, type YAMLError } from 'yaml';
import { InputError, type Mistake } from '../basics/errors.js';
import type { Place } from '../basics/place.js';

export interface Syntax {
  document: Document.Parsed;
  placeAt(offset: number): Place;
  /** Mistakes that leave the rest of the file readable. */
  mistakes: Mistake[];
}

const TEMPLATE = /\$\{\{([^{}\n]*)\}\}/g;

/** Parses YAML, in words that suit a scenario's author. Throws if nothing more can be learnt from the file. */
export function parseSyntax(text: string, file: string): Syntax {
  const typed = parse(text, file);
  if (!typed.broken) return typed;

  // One tab or bare ${{ }} derails the parser. With those mended, the file's other mistakes can be found too.
  const lines = text.split('\n');
  const mended: Mistake[] = [];
  let attempt = typed;
  for (const mend of [mendTabs, mendTemplates]) {
    const found = mend(lines, attempt.mistakes, file);
    if (found.length === 0) continue;
    mended.push(...found);
    attempt = parse(lines.join('\n'), file);
  }
  const mendedLines = new Set(mended.map(({ place }) => place.line));
  const mistakes = [...mended, ...attempt.mistakes.filter(({ place }) => !mendedLines.has(place.line))];
  if (attempt.broken) throw new InputError(mistakes.sort((a, b) => a.place.line! - b.place.line!).slice(0, 20));
  return { ...attempt, mistakes };
}

function parse(text: string, file: string): Syntax & { broken: boolean } {
  const lineCounter = new LineCounter();
  // The failsafe schema leaves every scalar as text, so that 8.10 is not 8.1. The closing `---` that some
  // tools write would start a second, empty document.
  const document = parseDocument(text.replace(/\n---[ \t]*\n*$/, '\n'), {
    schema: 'failsafe',
    uniqueKeys: false,
    prettyErrors: false,
    lineCounter,
  });
  const placeAt = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line: Math.max(line, 1), column: col };
  };
  const byLine = new Map<number | undefined, Mistake>();
  const tags = document.warnings.filter(({ code, pos }) => code === 'TAG_RESOLVE_FAILED' && text[pos[0] + 1] !== '!');
  for (const error of [...document.errors, ...tags]) {
    const place = placeAt(error.pos[0]);
    if (!byLine.has(place.line)) byLine.set(place.line, { place, ...explain(error, text) });
  }
  const broken = document.errors.some(({ code }) => code !== 'BAD_SCALAR_START');
  return { document, placeAt, mistakes: [...byLine.values()], broken };
}

function explain({ code, message, pos }: YAMLError, text: string): Omit<Mistake, 'place'> {
  const word = /^[^\s,\]}]*/.exec(text.slice(pos[0], pos[0] + 200))![0].replace(/:$/, '');
  switch (code) {
    case 'BAD_SCALAR_START':
    case 'TAG_RESOLVE_FAILED':
      return { message: `YAML does not let a bare value start with ${word[0]}.`, remedy: `Quote it: "${word}".` };
    case 'BAD_ALIAS':
      return { message: `YAML reads a bare ${word} as an alias or an anchor.`, remedy: `Quote it: "${word}".` };
    case 'MULTIPLE_DOCS':
      return { message: 'A second YAML document starts here.', remedy: 'Give each scenario a file of its own.' };
    case 'BAD_DQ_ESCAPE':
      return {
        message: `Between double quotes a backslash starts an escape, and ${word.slice(0, 2)} is none.`,
        remedy: 'Use single quotes, or / in a path.',
      };
    default:
      return {
        message: `This is not valid YAML: ${message.replace(/\.$/, '')}.`,
        remedy:
          'Check the indentation, brackets and quotes here and just above. Quote a value that holds ": " or " #".',
      };
  }
}

function mendTabs(lines: string[], _: Mistake[], file: string): Mistake[] {
  return lines.flatMap((line, index) => {
    const indent = /^[ \t]*(?=[^\s#])/.exec(line)?.[0];
    if (!indent?.includes('\t')) return [];
    lines[index] = indent.replaceAll('\t', '  ') + line.slice(indent.length);
    const place = { file, line: index + 1, column: indent.indexOf('\t') + 1 };
    return { place, message: 'This line is indented with a tab, which YAML forbids.', remedy: 'Indent with spaces.' };
  });
}

function mendTemplates(lines: string[], errors: Mistake[], file: string): Mistake[] {
  const failing = new Set(errors.map(({ place }) => place.line));
  return lines.flatMap((line, index) => {
    if (!failing.has(index + 1)) return [];
    const unquoted = line.replace(/"[^"]*"|'[^']*'|\s#.*/g, (quoted) => ' '.repeat(quoted.length));
    const bare = [...unquoted.matchAll(TEMPLATE)];
    // Outside brackets a bare ${{ }} is valid, and the error has another cause.
    if (bare.length === 0 || /:\s.*:\s/.test(/[[{]/.test(unquoted.replace(TEMPLATE, '')) ? '' : unquoted)) return [];
    lines[index] = line.replace(TEMPLATE, (template, name: string, at: number) =>
      bare.some((match) => match.index === at) ? `${MASK.open}${name}${MASK.close}` : template,
    );
    return {
      place: { file, line: index + 1, column: bare[0]!.index + 1 },
      message: `Inside [ ] or { }, YAML takes the braces of ${bare[0]![0]} for its own.`,
      remedy: 'Quote the whole value that holds it.',
    };
  });
}

/** Private-use characters that stand in for `${{` and `}}`, at the same width. */
const MASK = { open: '$\uE000\uE000', close: '\uE001\uE001' };

export function unmask(text: string): string {
  return text.replaceAll(MASK.open, () => '${{').replaceAll(MASK.close, '}}');
}
