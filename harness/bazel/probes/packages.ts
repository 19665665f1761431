import { createHash, randomBytes } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { EnvironmentError, messageOf } from '../../basics/errors.js';
import { packagePath } from '../../basics/folders.js';
import type { Platform } from '../../platforms/platform.js';
import { rule, type Value } from './starlark.js';

/** Where `--package_path` makes our packages appear in the workspace. */
export const ROOT = '__toolchain_matrix__';

export type PlatformSpec = Pick<Platform, 'name' | 'os' | 'cpu' | 'constraints' | 'label'>;

/** A label as it must be written outside the workspace's root package. */
export function absoluteLabel(written: string): string {
  return /^(@|\/\/)/.test(written) ? written : `//${written}`;
}

function platformTarget({ name, os, cpu, constraints }: PlatformSpec): { folder: string; name: string } {
  const digest = createHash('sha256').update(JSON.stringify([name, os, cpu, constraints]));
  return { folder: `platform_${digest.digest('hex').slice(0, 8)}`, name: name.replace(/[^\w.-]/g, '_') };
}

export function platformLabel(platform: PlatformSpec): string {
  if (platform.label !== undefined) return absoluteLabel(platform.label);
  const { folder, name } = platformTarget(platform);
  return `//${ROOT}/${folder}:${name}`;
}

/** The packages that we add to a workspace, in a folder of this machine. */
export class Packages {
  constructor(readonly folder: string) {}

  async writeRules(): Promise<void> {
    await this.write('probe.bzl', await readFile(packagePath('assets', 'starlark', 'probe.bzl'), 'utf8'));
    await this.write('BUILD.bazel', '');
  }

  async writePlatform(platform: PlatformSpec): Promise<void> {
    if (platform.label !== undefined) return;
    const { folder, name } = platformTarget(platform);
    // By its canonical name, since the root module need not depend on it.
    const values = [`@@platforms//os:${platform.os}`, `@@platforms//cpu:${platform.cpu}`];
    const attributes = { name, constraint_values: [...values, ...platform.constraints.map(absoluteLabel)] };
    await this.write(`${folder}/BUILD.bazel`, rule('platform', { ...attributes, visibility: ['//visibility:public'] }));
  }

  async writePackage(name: string, rules: [kind: string, attributes: Record<string, Value>][]): Promise<void> {
    const head = [
      `load("//${ROOT}:probe.bzl", "build", "probe", "repositories")\n`,
      rule('package', { default_testonly: true, default_visibility: ['//visibility:public'] }),
    ];
    await this.write(`${name}/BUILD.bazel`, [...head, ...rules.map(([kind, values]) => rule(kind, values))].join(''));
  }

  /** Leaves a file that is already right alone, so that a warm server need not read it again. */
  async write(path: string, text: string): Promise<void> {
    const file = join(this.folder, ROOT, path);
    if ((await readFile(file, 'utf8').catch(() => undefined)) === text) return;
    const draft = `${file}.${randomBytes(4).toString('hex')}`;
    try {
      await mkdir(dirname(file), { recursive: true });
      await writeFile(draft, text);
      await rename(draft, file);
    } catch (cause) {
      throw new EnvironmentError(
        `Cannot write ${file}: ${messageOf(cause)}`,
        'Free some space there, or set TOOLCHAIN_MATRIX_CACHE to a folder that you may write to.',
        { cause },
      );
    }
  }
}
