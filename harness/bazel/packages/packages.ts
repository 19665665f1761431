import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically } from '../../basics/atomic.js';
import { digestOf } from '../../basics/digest.js';
import { packagePath, cacheError } from '../../basics/folders.js';
import type { Platform } from '../../platforms/platform.js';
import { literal, rule, type Value } from './starlark.js';

/** Where `--package_path` makes our packages appear in the workspace. */
export const ROOT = '__toolchain_matrix__';

/** Where Bazel looks for the prelude of every BUILD file. */
export const PRELUDE_PACKAGE = 'tools/build_rules';

const PUBLIC = { visibility: ['//visibility:public'] };

export type PlatformSpec = Pick<Platform, 'name' | 'os' | 'cpu' | 'constraints' | 'label'> & {
  /** A platform of the workspace's that it inherits from. */
  parent?: string;
};

/** A label as it must be written outside the workspace's root package. */
export function absoluteLabel(written: string): string {
  return /^(@|\/\/)/.test(written) ? written : `//${written}`;
}

function platformTarget({ name, os, cpu, constraints, parent }: PlatformSpec): { folder: string; name: string } {
  const digest = digestOf([name, os, cpu, constraints, parent], 8);
  return { folder: `platform_${digest}`, name: name.replace(/[^\w.-]/g, '_') };
}

export function platformLabel(platform: PlatformSpec): string {
  if (platform.label !== undefined) return absoluteLabel(platform.label);
  const { folder, name } = platformTarget(platform);
  return `//${ROOT}/${folder}:${name}`;
}

/** The packages that we add to a workspace, in a folder of this machine. */
export class OwnPackages {
  constructor(readonly folder: string) {}

  /** `settings` are the constants that the rules load. */
  async writeRules(settings: Record<string, string[]>): Promise<void> {
    for (const name of ['probe.bzl', 'tests.bzl'])
      await this.write(name, await readFile(packagePath('assets', 'starlark', name), 'utf8'));
    const lines = Object.entries(settings).map(([name, value]) => `${name} = ${literal(value)}\n`);
    await this.write('settings.bzl', lines.join(''));
    await this.write('BUILD.bazel', rule('toolchain_type', { name: 'distinct_type', ...PUBLIC }));
  }

  async writePrelude(): Promise<void> {
    const text = await readFile(packagePath('assets', 'starlark', 'prelude.bzl'), 'utf8');
    await this.write(`../${PRELUDE_PACKAGE}/prelude_bazel`, text);
    await this.writePreludePackage();
  }

  /**
   * Without this package, Bazel looks for the prelude in the root package. An edit of the root BUILD file then reloads
   * every package, our platforms too, and so costs a warm server its whole analysis.
   */
  async writePreludePackage(): Promise<void> {
    await this.write(`../${PRELUDE_PACKAGE}/BUILD.bazel`, '');
  }

  /** Ours would hide the workspace's own files there. */
  async removePreludePackage(): Promise<void> {
    await rm(join(this.folder, PRELUDE_PACKAGE), { recursive: true, force: true });
  }

  async writePlatform(platform: PlatformSpec): Promise<void> {
    if (platform.label !== undefined) return;
    const { folder, name } = platformTarget(platform);
    const { os, cpu, constraints, parent } = platform;
    const own = rule('platform', {
      name,
      // By its canonical name, since the root module need not depend on it.
      constraint_values: [`@@platforms//os:${os}`, `@@platforms//cpu:${cpu}`, ...constraints.map(absoluteLabel)],
      ...(parent !== undefined && { parents: [parent] }),
      ...PUBLIC,
    });
    await this.write(`${folder}/BUILD.bazel`, own);
  }

  async writePackage(name: string, rules: [kind: string, attributes: Record<string, Value>][]): Promise<void> {
    const head = [
      `load("//${ROOT}:probe.bzl", "build", "probe", "repositories", "target_list", "test_build", "test_placement", "toolchain_request")\n`,
      rule('package', { default_testonly: true, default_visibility: ['//visibility:public'] }),
    ];
    await this.write(`${name}/BUILD.bazel`, [...head, ...rules.map(([kind, values]) => rule(kind, values))].join(''));
  }

  /** Leaves a file that is already right alone, so that a warm server need not read it again. */
  async write(path: string, text: string, mode?: number): Promise<void> {
    const file = join(this.folder, ROOT, path);
    if ((await readFile(file, 'utf8').catch(() => undefined)) === text) return;
    await writeAtomically([file, (draft) => writeFile(draft, text, { mode })]).catch((cause: unknown) => {
      throw cacheError(`Cannot write ${file}`, cause);
    });
  }
}
