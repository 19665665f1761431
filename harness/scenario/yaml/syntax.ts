import { LineCounter, parseDocument, type Document, type YAMLError } from 'yaml';
import { InputError, type Diagnostic } from '../../basics/errors.js';
import type { SourceLocation } from '../../basics/source-location.js';
import { LIMITS } from '../limits.js';
import { mendPasted, mendTabs, mendTemplates } from './mend.js';

export interface Syntax {
  document: Document.Parsed;
  placeAt(offset: number): SourceLocation;
  /** Mistakes that leave the rest of the file readable. */
  mistakes: Diagnostic[];
}

/** Parses YAML, in words that suit a scenario's author. Throws if nothing more can be learnt from the file. */
export function parseSyntax(text: string, file: string, tabWidth: number): Syntax {
  const lines = text.split('\n');
  const pasted = mendPasted(lines, file);
  let attempt = parse(lines.join('\n'), file);
  const tabs = attempt.broken ? mendTabs(lines, file, tabWidth) : [];
  if (tabs.length > 0) attempt = parse(lines.join('\n'), file);
  const templates = attempt.broken ? mendTemplates(lines, file, attempt.mistakes) : [];
  if (templates.length > 0) attempt = parse(lines.join('\n'), file);

  const mended = [...pasted, ...tabs, ...templates];
  const mendedLines = new Set(mended.map(({ place }) => place.line));
  const mistakes = [
    ...mended,
    ...attempt.mistakes.filter(({ place }) => !attempt.broken || !mendedLines.has(place.line)),
  ];
  // After the first few, a derailed parser's errors are only echoes.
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
  const placeAt = (offset: number): SourceLocation => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line: Math.max(line, 1), column: col };
  };
  const byLine = new Map<number | undefined, Diagnostic>();
  const tags = document.warnings.filter(({ code, pos }) => code === 'TAG_RESOLVE_FAILED' && text[pos[0] + 1] !== '!');
  for (const error of [...document.errors, ...tags]) {
    const place = placeAt(error.pos[0]);
    if (!byLine.has(place.line)) byLine.set(place.line, { place, ...explain(error, text) });
  }
  const broken = document.errors.some(({ code }) => code !== 'BAD_SCALAR_START');
  return { document, placeAt, mistakes: [...byLine.values()], broken };
}

function explain({ code, message, pos }: YAMLError, text: string): Omit<Diagnostic, 'place'> {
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
    case 'RESOURCE_EXHAUSTION':
      return { message: `Values are nested more than ${LIMITS.nesting} deep.`, remedy: 'Close the brackets.' };
    default:
      return {
        message: `This is not valid YAML: ${message.replace(/\.$/, '')}.`,
        remedy:
          'Check the indentation, brackets and quotes here and just above. Quote a value that holds ": " or " #".',
      };
  }
}
