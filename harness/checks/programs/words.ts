import type { Word, WordPart } from 'unbash';

/** Stands in a word for text that only running the script would tell. */
export const UNKNOWN = '\0';
const MAX_VALUES = 16;

export interface Scope {
  /** Each variable's possible values. */
  variables: Map<string, string[]>;
  /** `$1` and so on, each with its possible values. */
  args: string[][];
  /** Looks through a `$( )` for commands, and gives what it may print. */
  substitute(script: object | undefined): string[];
}

/** The fields that a word becomes, each with its possible values. */
export function expandWord(word: Word, scope: Scope): string[][] {
  if (/^"?\$(@|\*|\{[@*]\})"?$/.test(word.text)) return scope.args;
  const values = expandParts(word, scope);
  // An unquoted variable may hold a whole command line.
  const splits = word.parts?.length === 1 && /Expansion$/.test(word.parts[0]!.type) && values.length === 1;
  return splits
    ? values[0]!
        .split(/\s+/)
        .filter(Boolean)
        .map((field) => [field])
    : [values];
}

export function expandParts({ parts, value }: { parts?: readonly WordPart[]; value?: string }, scope: Scope): string[] {
  if (!parts) return [value ?? ''];
  return parts.reduce(
    (heads, part) => {
      const tails = expandPart(part, scope);
      return [...new Set(heads.flatMap((head) => tails.map((tail) => head + tail)))].slice(0, MAX_VALUES);
    },
    [''],
  );
}

function expandPart(part: WordPart, scope: Scope): string[] {
  switch (part.type) {
    case 'Literal':
    case 'SingleQuoted':
    case 'AnsiCQuoted':
      return [part.value];
    case 'DoubleQuoted':
    case 'LocaleString':
      return expandParts(part, scope);
    case 'SimpleExpansion':
      return valueOf(part.text.slice(1), scope) ?? [UNKNOWN];
    case 'ParameterExpansion': {
      const { parameter, operation, prefix } = part;
      const known = prefix ? undefined : valueOf(parameter, scope);
      if (operation?.type === 'Default' && /[-=]$/.test(operation.operator))
        return known ?? expandParts(operation.operand, scope);
      return (!operation && known) || [UNKNOWN];
    }
    case 'CommandExpansion':
    case 'ProcessSubstitution':
      return scope.substitute(part.script);
    default:
      return [UNKNOWN];
  }
}

function valueOf(name: string, { variables, args }: Scope): string[] | undefined {
  return /^[1-9]\d*$/.test(name) ? args[Number(name) - 1] : variables.get(name);
}
