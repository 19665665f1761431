import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { ANY, parsePin, type Wanted } from './wanted.js';

/** What Bazelisk would pick in a workspace, in its order. Where it would guess the latest, any Bazel will do. */
export function pinnedBazel(workspace: string): Wanted {
  const chosen = bazeliskSetting('USE_BAZEL_VERSION', workspace);
  if (chosen) return parsePin(chosen.value, chosen.origin);

  const file = join(workspace, '.bazelversion');
  const firstLine = linesOf(file)[0];
  if (firstLine) return parsePin(firstLine, `The version in ${file}`);

  const fallback = bazeliskSetting('USE_BAZEL_FALLBACK_VERSION', workspace);
  const version = fallback?.value.replace(/^(silent|warn):|^error:.*/, '');
  return fallback && version ? parsePin(version, fallback.origin) : ANY;
}

/** One of Bazelisk's variables: from the environment, else the workspace's .bazeliskrc, else the user's. */
export function bazeliskSetting(name: string, workspace: string): { value: string; origin: string } | undefined {
  const fromEnvironment = process.env[name]?.trim();
  if (fromEnvironment) return { value: fromEnvironment, origin: name };
  for (const folder of [workspace, homedir()]) {
    const file = join(folder, '.bazeliskrc');
    const line = linesOf(file)
      .reverse()
      .find((each) => each.split('=')[0]?.trim() === name && each.includes('='));
    const value = line?.slice(line.indexOf('=') + 1).trim();
    if (value) return { value, origin: `${name} in ${file}` };
  }
  return undefined;
}

function linesOf(file: string): string[] {
  try {
    // `trim` also takes a byte-order mark and a carriage return.
    return readFileSync(file, 'utf8')
      .split('\n')
      .map((line) => line.trim());
  } catch {
    return [];
  }
}
