import { LineCounter, parseDocument, type Document, type YAMLError } from 'yaml';
import { InputError, type Diagnostic } from '../../basics/errors.js';
import type { SourceLocation } from '../../basics/source-location.js';
import { LIMITS } from '../limits.js';
import { pasteHints, syntaxHints } from './hints.js';

export interface Syntax {
  document: Document.Parsed;
  placeAt(offset: number): SourceLocation;
  /** Mistakes that leave the rest of the file readable. */
  mistakes: Diagnostic[];
}

/** Parses YAML, in words that suit a scenario's author. Throws if nothing more can be learnt from the file. */
export function parseSyntax(text: string, file: string): Syntax {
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
  const mistakes = [...byLine.values()];
  const broken = document.errors.some(({ code }) => code !== 'BAD_SCALAR_START');
  const lines = text.split('\n');
  const hints = [...pasteHints(lines, file), ...(broken ? syntaxHints(lines, file, mistakes) : [])];
  if (!broken && hints.length === 0) return { document, placeAt, mistakes };
  // The parser's errors after such a slip, like any after the first few, mostly follow from it.
  const firstHint = Math.min(...hints.slice(0, 20).map(({ place }) => place.line!));
  const shown = [...mistakes.filter(({ place }) => place.line! < firstHint - 1), ...hints];
  throw new InputError(shown.sort((a, b) => a.place.line! - b.place.line!).slice(0, 20));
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
        message: `Between double quotes a backslash starts an escape, and ${word.slice(0, 2)} is not a valid one.`,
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
