import { UsageError } from '../basics/errors.js';
import { groupsOf } from '../basics/group.js';
import { CATALOGUE, foldName, isRedefinable } from '../platforms/catalogue.js';
import { builtInPlatform, suggestPlatform } from '../platforms/names.js';
import type { Platform } from '../platforms/platform.js';
import { parseScenario } from '../scenario/parse.js';
import { isLabel, type OwnPlatform, type OwnPlatforms } from './own-platforms.js';

const DEFAULT_PLATFORMS = ['macos-arm64', 'ubuntu-x86_64', 'ubuntu-aarch64'];

export interface PlatformOptions {
  /** Names of built-in platforms, and labels or patterns of `platform()` targets. */
  exec?: string[];
  target?: string[];
  /** Configs of the rc files. Each is a further target, and with any the default targets are left out. */
  config?: string[];
}

/** The two axes of an audit, and every platform that it knows. Without `own`, labels and configs are passed over. */
export function auditPlatforms(
  options: PlatformOptions,
  own?: OwnPlatforms,
): Record<'exec' | 'target' | 'all', Platform[]> {
  const { exec = DEFAULT_PLATFORMS, target = options.config ? [] : DEFAULT_PLATFORMS } = options;
  const namesOf = (values: string[], side: string): string[] =>
    values.flatMap((typed) =>
      isLabel(typed) ? (own?.labels.get(typed) ?? []).map(({ name }) => name) : builtIn(typed, side).name,
    );
  const axes = [namesOf(exec, 'exec'), [...namesOf(target, 'target'), ...(own?.configs ?? []).map(({ name }) => name)]];
  const defined = own ? [...[...own.labels.values()].flat(), ...own.configs] : [];
  const typed = [...(options.exec ?? []), ...(options.target ?? [])].filter((each) => !isLabel(each));
  checkNames(defined, typed, [...exec, ...target]);
  const all = defined.length > 0 ? withCatalogue(defined) : CATALOGUE;
  const [execs = [], targets = []] = axes.map((names) => [
    ...new Set(names.map((name) => all.find((platform) => foldName(platform.name) === foldName(name))!)),
  ]);
  return { exec: execs, target: targets, all };
}

function builtIn(typed: string, side: string): Platform {
  const platform = builtInPlatform(typed);
  if (platform) return platform;
  throw new UsageError(
    `Unknown ${side} platform "${typed}".`,
    `${suggestPlatform(typed, CATALOGUE)} For one of your own, give its label, such as //platforms:${typed}.`,
  );
}

/** A cell's id has only the name. An own platform may stand in for a default one of its name, os and cpu. */
function checkNames(defined: OwnPlatform[], typed: string[], used: string[]): void {
  for (const [first, ...rest] of groupsOf(defined, ({ name }) => foldName(name))) {
    const { os, cpu } = first.definition;
    const row = builtInPlatform(first.name);
    const isIn = (names: string[]): boolean => names.some((name) => foldName(name) === foldName(first.name));
    const clashes = row && (isIn(typed) || ((isIn(used) || !isRedefinable(row)) && (row.os !== os || row.cpu !== cpu)));
    const other = rest.find(({ origin }) => origin !== first.origin)?.origin ?? (clashes && `the built-in ${row.name}`);
    if (!other) continue;
    throw new UsageError(
      `Two platforms have the name "${first.name}": ${first.origin} and ${other}.`,
      'Leave one out, or write a scenario that gives each its own name under "platforms".',
    );
  }
}

/** By way of a scenario, so that the one that `init` writes has the very same platforms. */
function withCatalogue(defined: OwnPlatform[]): Platform[] {
  const platforms = Object.fromEntries(defined.map(({ name, definition }) => [name, definition]));
  const { name } = defined[0]!;
  return parseScenario(JSON.stringify({ platforms, matrix: { exec: name, target: name } }), 'audit').platforms;
}
