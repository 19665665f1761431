import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { EnvironmentError } from '../../basics/errors.js';
import { cachePath } from '../../basics/folders.js';
import { runProcess } from '../../runners/process.js';
import type { Runner } from '../../runners/runner.js';
import { supports } from '../unstable/versions.js';
import { call } from './call.js';
import type { Search } from './identify.js';
import type { Found } from './installation.js';
import { makeOnce } from './once.js';

const LOCALE = 'en_US.ISO-8859-1';

export function hasAccent(path: string): boolean {
  return /[^ -~]/.test(path);
}

/**
 * On Linux, Bazel 7 starts its server in the locale en_US.ISO-8859-1, which few machines have. Without it, the server
 * finds no file under a path with an accent, and Bazel 8 cannot write its event file there. Gives the environment
 * that supplies the locale, where it is needed.
 */
export async function localeFor(bazel: Found, runner: Runner, search: Search): Promise<Record<string, string>> {
  const { workspace, signal } = search;
  const atRisk = supports(bazel.version, 'pathsAsBytes') ? [cachePath()] : [workspace, cachePath(), bazel.program];
  const path = atRisk.find(hasAccent);
  if (path === undefined || supports(bazel.version, 'accentsInFlags') || runner.machine.os !== 'linux') return {};
  try {
    const folder = await makeOnce('bazel/locale', `the locale ${LOCALE}`, { signal }, async (attempt) => {
      await mkdir(attempt);
      const args = ['-i', 'en_US', '-f', 'ISO-8859-1', join(attempt, LOCALE)];
      const { ok, complaint } = await call(runProcess, { program: 'localedef', args, signal });
      if (!ok) throw new Error(complaint);
    });
    return { LOCPATH: `${await runner.share(folder)}:${process.env.LOCPATH || '/usr/lib/locale'}` };
  } catch (cause) {
    signal?.throwIfAborted();
    const installed = await call(runner.exec, { program: 'locale', args: ['-a'], signal }).catch(() => undefined);
    if (/^en_US\.iso-?8859-?1$/im.test(installed?.stdout ?? '')) return {};
    throw new EnvironmentError(
      `Bazel ${bazel.version} cannot use the path ${path} without the locale ${LOCALE}, which could not be made.`,
      'Install the package `locales`, or use Bazel 9 or newer, or a path with no accents.',
      { cause },
    );
  }
}
