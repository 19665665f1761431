import which from 'which';
import { z } from 'zod';
import { EnvironmentError } from '../../basics/errors.js';
import { cachePath } from '../../basics/folders.js';
import { runProcess } from '../../runners/process.js';
import { call, excerpt } from './call.js';
import { condaProgram, namesIn } from './conda-prefix.js';
import type { Watch } from './installation.js';
import { madeBefore, makeOnce } from './once.js';
import { compareVersions, OLDEST_MAJOR } from './version.js';
import { describeWanted, fits, type WantedVersion } from './wanted.js';

const CLIENTS = ['micromamba', 'mamba', 'conda'];

/** The program of the newest fitting Bazel that `installFromCondaForge` has put in the cache. */
export function cachedFromCondaForge(wanted: WantedVersion): string | undefined {
  const prefix = namesIn(cachePath('bazel'))
    .filter((name) => /^[\d.]+$/.test(name) && fits(wanted, name))
    .sort((a, b) => compareVersions(b, a))
    .map((version) => madeBefore(`bazel/${version}`))
    .find(Boolean);
  return prefix && condaProgram(prefix);
}

/** Installs the newest fitting Bazel that conda-forge can provide, and gives its program. */
export async function installFromCondaForge(wanted: WantedVersion, watch: Watch): Promise<string> {
  if (wanted.kind === 'label') throw new EnvironmentError(`only Bazelisk knows "${wanted.label}"`, '');
  const client = CLIENTS.map((name) => which.sync(name, { nothrow: true })).find(Boolean);
  if (!client) throw new EnvironmentError(`none of ${CLIENTS.join(', ')} is on PATH`, '');

  const create = async (prefix: string, spec: string, ...flags: string[]) => {
    const { ok, stdout, complaint } = await call(runProcess, {
      program: client,
      args: [
        'create',
        '--yes',
        '--json',
        '--prefix',
        prefix,
        '--override-channels',
        '--channel',
        'conda-forge',
        ...flags,
        spec,
      ],
      // So that `clean` frees the space, and no list of the user's names an environment that is gone.
      env: {
        CONDA_PKGS_DIRS: process.env.CONDA_PKGS_DIRS || cachePath('bazel', 'packages'),
        CONDA_REGISTER_ENVS: 'false',
        MAMBA_REGISTER_ENVS: 'false',
      },
      signal: watch.signal,
    });
    const outcome = parseOutcome(stdout);
    if (ok) return outcome;
    const said = outcome.message ?? outcome.solver_problems?.join('\n');
    throw new EnvironmentError(`${client} could not install ${spec}:\n${said ? excerpt(said) : complaint}`, '');
  };

  // Only the solver knows which version installs: the newest may lack a dependency.
  watch.onProgress?.(`Looking for ${describeWanted(wanted)} on conda-forge`);
  const plan = await create(cachePath('bazel', 'dry-run'), specOf(wanted), '--dry-run');
  const version = plan.actions?.LINK.find(({ name }) => name === 'bazel')?.version;
  if (!version) throw new EnvironmentError(`${client} did not say which Bazel it would install`, '');
  const prefix = await makeOnce(`bazel/${version}`, `Bazel ${version}`, watch, async (folder) => {
    watch.onProgress?.(`Installing Bazel ${version} from conda-forge, once`);
    await create(folder, `bazel==${version}`);
  });
  return condaProgram(prefix);
}

function specOf(wanted: WantedVersion): string {
  if (wanted.kind === 'exact') return `bazel==${wanted.label}`;
  return wanted.kind === 'series' ? `bazel=${wanted.numbers}` : `bazel>=${OLDEST_MAJOR}`;
}

function parseOutcome(stdout: string) {
  const outcome = z.object({
    actions: z.object({ LINK: z.array(z.object({ name: z.string(), version: z.string() })).default([]) }).optional(),
    // A failure, as conda and as mamba word it.
    message: z.string().optional(),
    solver_problems: z.array(z.string()).optional(),
  });
  try {
    return outcome.parse(JSON.parse(stdout.slice(stdout.indexOf('{'), stdout.lastIndexOf('}') + 1)));
  } catch {
    return outcome.parse({});
  }
}
