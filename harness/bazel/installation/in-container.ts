import { realpathSync } from 'node:fs';
import { basename, dirname, posix, relative, sep } from 'node:path';
import { EnvironmentError } from '../../basics/errors.js';
import { hostMachine, sameMachine } from '../../platforms/machine.js';
import type { Machine } from '../../platforms/platform.js';
import type { Runner } from '../../runners/runner.js';
import { bazeliskFor } from './bazelisk-package.js';
import { downloadWithBazelisk } from './bazelisk.js';
import { behindCondaWrapper } from './conda-prefix.js';
import { askVersion, isBazelItself, type Search } from './identify.js';
import type { Found, Watch } from './installation.js';
import { recall, remember, stampOf } from './memory.js';
import { findOnHost } from './on-host.js';
import { firstOf, type Source } from './sources.js';
import { describeWanted, fits } from './wanted.js';

type Movable = Omit<Found, 'version'> & { home: string };

/** Why `foldersForVersion` got nothing from a source, so that `findInContainer` need not fail at it all over again. */
const failures = new Map<string, EnvironmentError>();

/** Installs on this machine what a container may need. A failure waits, since the image may have a Bazel of its own. */
export async function foldersForVersion(search: Search, machine: Machine): Promise<string[]> {
  const attempt = async (source: string, folder: () => Promise<string | undefined>) => {
    const key = failureKey(source, search, machine);
    failures.delete(key);
    try {
      return await folder();
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
      failures.set(key, error);
      return undefined;
    }
  };
  const home = await attempt('host', async () => (await hostBazelFor(machine, search))?.home);
  const folder = home ?? (await attempt('Bazelisk', async () => dirname(await bazeliskFor(machine, search))));
  return folder ? [folder] : [];
}

/** This machine's Bazel comes first, so that a cell gets the same one in a container as on the host. */
export function findInContainer(search: Search, runner: Runner): Promise<Found> {
  const { wanted, signal } = search;
  const assertNotFailed = (source: string) => {
    const failure = failures.get(failureKey(source, search, runner.machine));
    if (failure) throw failure;
  };
  const fromHost = async () => {
    assertNotFailed('host');
    const found = await hostBazelFor(runner.machine, search);
    return found?.home ? carryIn({ ...found, home: found.home }, runner, search) : undefined;
  };
  const fromImage = (program: string) => async () => {
    const env: Found['env'] = { BAZELISK_SKIP_WRAPPER: 'true' };
    // The program may be Bazelisk, which then has to be told what the workspace pins.
    if (wanted.kind !== 'any') env.USE_BAZEL_VERSION = wanted.label;
    const version = await askVersion(runner.exec, { program, env, signal });
    if (fits(wanted, version)) return { version, program, env: { ...env, USE_BAZEL_VERSION: version } };
    throw new EnvironmentError(`${program} is ${version}`, '');
  };
  const fromPackage = async () => {
    assertNotFailed('Bazelisk');
    const onHost = await bazeliskFor(runner.machine, search);
    const inside = posix.join(await runner.share(dirname(onHost)), basename(onHost));
    const home = await runner.folder('bazel/bazelisk-home');
    const program = await downloadWithBazelisk({ program: inside, home }, runner, search);
    return { version: await askVersion(runner.exec, { program, signal }), program, env: {} };
  };
  const sources: Source[] = [
    ['this machine', fromHost],
    ['the image', fromImage('bazel')],
    ['the image', fromImage('bazelisk')],
    ['Bazelisk', fromPackage],
  ];
  return firstOf(
    sources,
    `Cannot find or install ${describeWanted(wanted)} for the container of ${runner.environment.image}.`,
    'Check the version and the network, or give the platform an `image` that has bazel on its PATH.',
  );
}

/** A Bazel that was named by its path. It may be one that only the container can run. */
export function movableAt(path: string): Movable {
  const file = realpathSync(path);
  const conda = behindCondaWrapper(file);
  if (conda?.home) return { ...conda, home: conda.home };
  if (isBazelItself(file)) return { program: file, env: {}, home: dirname(file) };
  throw new EnvironmentError(
    `${path} is not Bazel itself, so it cannot be taken into a container.`,
    'Give --bazel a version, or the path of a Bazel for Linux.',
  );
}

/** Shares a Bazel of this machine, and sees once for each image that it starts there. */
export async function carryIn(bazel: Movable, runner: Runner, { signal }: Watch): Promise<Found> {
  const home = await runner.share(bazel.home);
  const inside = (path: string) => posix.join(home, ...relative(bazel.home, path).split(sep));
  const program = inside(bazel.program);
  const env: Found['env'] = bazel.env.JAVA_HOME ? { JAVA_HOME: inside(bazel.env.JAVA_HOME) } : {};

  const question = ['version in', JSON.stringify([runner.environment, runner.machine]), stampOf(bazel.program)];
  let version = recall(question);
  if (version === undefined) {
    version = await askVersion(runner.exec, { program, env, signal });
    remember(question, version);
  }
  return { version, program, env, ...(bazel.installBase && { installBase: inside(bazel.installBase) }) };
}

async function hostBazelFor(machine: Machine, search: Search): Promise<Found | undefined> {
  return sameMachine(hostMachine(), machine) ? findOnHost(search, { movable: true }) : undefined;
}

function failureKey(source: string, { wanted, workspace }: Search, { cpu }: Machine): string {
  return JSON.stringify([source, wanted, workspace, cpu]);
}
