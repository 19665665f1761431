import { UsageError } from '../basics/errors.js';

/**
 * An input as a list of arguments. Quotes keep a word together, as in a shell. Unlike there, a backslash is an
 * ordinary character, since the paths of a Windows runner are full of them.
 */
export function wordsOf(text: string, input: string): string[] {
  const word = /(?:[^\s'"]|'[^']*'|"[^"]*")+/g;
  if (text.replace(word, '').trim() !== '') {
    throw new UsageError(
      `The input "${input}" has a quote that is never closed.`,
      'Close it, or put the word in quotes of the other kind.',
    );
  }
  return (text.match(word) ?? []).map((each) => each.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'));
}
