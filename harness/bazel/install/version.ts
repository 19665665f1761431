export const OLDEST_MAJOR = 7;

/** Releases, candidates (`8.0.0rc1`) and rolling releases (`9.0.0-pre.20250101.1`). */
export const VERSION = /\d+\.\d+\.\d+(?:-pre\.\d+(?:\.\d+)*)?(?:rc\d+)?/;

/** Positive when `a` is the newer. Only the three numbers count. */
export function compareVersions(a: string, b: string): number {
  const [first = [], second = []] = [a, b].map((version) => version.split('.').map((part) => parseInt(part)));
  return [0, 1, 2].map((at) => (first[at] ?? 0) - (second[at] ?? 0)).find((difference) => difference !== 0) ?? 0;
}
