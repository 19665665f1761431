/**
 * Whether `text` matches `glob`, where `*` is any text, `/` and line breaks included, and nothing else is special.
 * Labels, flags and messages are full of `?`, `[`, `!` and `\`, which every glob library gives a meaning to.
 */
export function matchesGlob(glob: string, text: string): boolean {
  if (!glob.includes('*')) return text === glob;
  const [first = '', ...middle] = glob.split('*');
  const last = middle.pop()!;
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const part of middle) {
    const found = text.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return text.length - position >= last.length && text.endsWith(last);
}
