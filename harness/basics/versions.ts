import { getOrMake } from './maps.js';

const parsed = new Map<string, number[]>();

/** What follows the numbers, as in `8.0.0rc1` or `9.0.0-pre.1`, does not count. Thousands of files name the same few. */
const numbersOf = (version: string): number[] =>
  getOrMake(parsed, version, () =>
    version
      .replace(/[^\d.].*/, '')
      .split('.')
      .map(Number),
  );

/** Negative, zero or positive, as version `a` is older than, the same as or newer than `b`. */
export function compareVersions(a: string, b: string): number {
  const [left, right] = [numbersOf(a), numbersOf(b)];
  for (let part = 0; part < Math.max(left.length, right.length); part++) {
    const difference = (left[part] ?? 0) - (right[part] ?? 0);
    if (difference) return difference;
  }
  return 0;
}

export function newestVersion(versions: (string | undefined)[]): string | undefined {
  let newest: string | undefined;
  for (const version of versions) {
    if (version === undefined || version === newest) continue;
    if (newest === undefined || compareVersions(version, newest) >= 0) newest = version;
  }
  return newest;
}
