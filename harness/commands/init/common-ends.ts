/** What all the texts start and end with, in whole words, and what is left of each between the two. */
export function commonEnds(texts: string[]): { before: string; middles: string[]; after: string } {
  const rows = texts.map((text): string[] => text.match(/x86_64|[a-z\d]+|./gis) ?? []);
  const shortest = Math.min(...rows.map(({ length }) => length));
  const [first = []] = rows;
  const agreeAt = (index: number): boolean => rows.every((row) => row.at(index) === first.at(index));
  let start = 0;
  while (start < shortest && agreeAt(start)) start++;
  let end = 0;
  while (start + end < shortest && agreeAt(-1 - end)) end++;
  return {
    before: first.slice(0, start).join(''),
    middles: rows.map((row) => row.slice(start, row.length - end).join('')),
    after: first.slice(first.length - end).join(''),
  };
}
