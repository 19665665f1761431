import { distance } from 'fastest-levenshtein';

/** The known word that `typed` most likely stands for, if any is close. */
export function closest(typed: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const word of known) {
    const away = distance(typed.toLowerCase(), word.toLowerCase());
    if (away < bestDistance) [best, bestDistance] = [word, away];
  }
  return best;
}

/** A remedy for an unknown word: the likely one, or else the choices. */
export function suggest(typed: string, known: Iterable<string>): string {
  const choices = [...new Set(known)];
  const likely = closest(typed, choices);
  if (likely !== undefined) return `Did you mean "${likely}"?`;
  if (choices.length === 0) return 'There is nothing to choose from.';
  return `Choose from: ${choices.slice(0, 15).join(', ')}${choices.length > 15 ? ', …' : '.'}`;
}
