import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import which from 'which';
import { EnvironmentError } from '../../basics/errors.js';
import { cachePath } from '../../basics/folders.js';
import { hostRunner } from '../../runners/host.js';
import { bazeliskFor } from './bazelisk-package.js';
import { downloadWithBazelisk, type Bazelisk } from './bazelisk.js';
import { cachedFromCondaForge, installFromCondaForge } from './conda-forge.js';
import { identify, isBazelisk, type Search } from './identify.js';
import type { Found } from './installation.js';
import { recall, remember } from './memory.js';
import { firstOf, type Source } from './sources.js';
import { describeWanted, fits, type WantedVersion } from './wanted.js';

const DAY_MS = 24 * 60 * 60 * 1000;

/** How long what was got for a name such as `latest` counts as its meaning. */
export function shelfLife({ kind }: WantedVersion): number {
  return kind === 'latest' || kind === 'label' ? DAY_MS : Infinity;
}

/** Finds or installs a Bazel for this machine. With `movable`, only one whose folder holds all that it needs. */
export function findOnHost(search: Search, { movable = false } = {}): Promise<Found> {
  const { wanted } = search;
  const onPath = programsOnPath();
  const bazelisk = onPath.find(isBazelisk);
  const bazels = onPath.filter((program) => !isBazelisk(program));

  const fitting = (program: string): Source => [
    'PATH',
    async () => {
      const found = await identify(program, search);
      if (movable && !found.home) throw new EnvironmentError(`${program} is a script, which no container can run`, '');
      if (fits(wanted, found.version)) return found;
      throw new EnvironmentError(`${program} is ${found.version}`, '');
    },
  ];
  const fromPackage = async () => {
    const program = await bazeliskFor(hostRunner().machine, search);
    return download({ program, home: cachePath('bazel', 'bazelisk-home') }, search);
  };
  const fromCache = async () => {
    const program = cachedFromCondaForge(wanted);
    return program && existsSync(program) ? identify(program, search) : undefined;
  };
  const sources: Source[] = [
    ...bazels.map(fitting),
    ['PATH', () => (bazelisk || bazels[0] ? Promise.resolve(undefined) : noneOnPath())],
    // Before Bazelisk is started, so that a run with a full cache needs no network.
    ['the cache', () => gotBefore(search, shelfLife(wanted))],
    ['the cache', fromCache],
    ['PATH', async () => (bazelisk ? download({ program: bazelisk }, search) : undefined)],
    ['conda-forge', async () => keep(await installFromCondaForge(wanted, search), search)],
    // A second Bazelisk would fail as the first did.
    ['Bazelisk', async () => (bazelisk ? undefined : fromPackage())],
    ['the cache', () => gotBefore(search, Infinity)],
  ];
  return firstOf(
    sources,
    `Cannot find or install ${describeWanted(wanted)}.`,
    'Check the version and the network. Or install Bazelisk or micromamba, or name a Bazel with --bazel PATH.',
  );
}

/** The Bazel that one particular Bazelisk picks. */
export async function findWithBazelisk(program: string, search: Search): Promise<Found> {
  return (await gotBefore(search, shelfLife(search.wanted))) ?? download({ program }, search);
}

function programsOnPath(): string[] {
  const programs = ['bazel', 'bazelisk'].flatMap((name) => which.sync(name, { all: true, nothrow: true }) ?? []);
  return [...new Set(programs.map((program) => resolve(program)))];
}

function noneOnPath(): never {
  throw new EnvironmentError('it has no bazel or bazelisk', '');
}

async function download(bazelisk: Bazelisk, search: Search): Promise<Found> {
  const program = await downloadWithBazelisk(bazelisk, hostRunner(), search);
  if (existsSync(program)) return keep(program, search);
  throw new EnvironmentError(`${bazelisk.program} did not say where its Bazel is.`, 'Update Bazelisk.');
}

async function keep(program: string, search: Search): Promise<Found> {
  const found = await identify(program, search);
  // conda-forge may answer `8.7` with 8.7.1, which is not what Bazelisk's name for it, 8.7.0, means.
  const exactlyAnother = /^[\d.]+$/.test(search.wanted.label) && search.wanted.label !== found.version;
  if (!exactlyAnother) remember(['program', search.wanted.label], program);
  return found;
}

async function gotBefore(search: Search, maxAgeMs: number): Promise<Found | undefined> {
  const program = recall(['program', search.wanted.label], maxAgeMs);
  return program && existsSync(program) ? identify(program, search) : undefined;
}
