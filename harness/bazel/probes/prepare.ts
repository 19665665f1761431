import { groupsOf } from '../../basics/group.js';
import type { Cell } from '../../matrix/cell.js';
import { platformLabel, type PlatformSpec } from '../packages/packages.js';
import type { BazelClient, Session } from '../server/session.js';
import { listAttributeFlags, TEST_TOOLCHAIN_SETTING } from '../unstable/flags.js';
import { supports } from '../unstable/versions.js';
import { probeOptions, readRcHostPlatform, setupFlags, setupOf, type CellSetup } from './cell-setup.js';
import { addLibcConstraints } from './libc-constraints.js';
import { reachPrivateLabels } from './private-labels.js';

export interface Prepared {
  /** The real machine's platform, and the flags that choose it. */
  here: PlatformSpec;
  neutral: string[];
  /** Calls with those flags. */
  loader: BazelClient;
}

/** Writes our rules into the session's packages. */
export async function prepareRules(session: Session, flags: string[], execOs: string): Promise<Prepared> {
  const { runner, installation } = session.server.options;
  // Probes need a platform of their own: the flags of one that .bazelrc names would leak into every cell.
  const here: PlatformSpec = { name: 'here', os: runner.machine.os, cpu: runner.machine.cpu, constraints: [] };
  const neutral = setupFlags({ exec: here, target: here, namedExecPlatforms: [], legacyCpus: {} });
  const loader = session.with(flags, execOs, neutral);
  await session.packages.writePlatform(here);
  await session.packages.writeRules({
    OPTIONS: probeOptions(loader.options),
    TEST_TOOLCHAIN: supports(installation.version, 'testToolchain') ? [TEST_TOOLCHAIN_SETTING] : [],
    LIST_FLAGS: listAttributeFlags(installation.major),
  });
  return { here, neutral, loader };
}

/** Works out each cell's options, and writes the platforms that they name. */
export async function preparePlatforms(loader: BazelClient, cells: Cell[]): Promise<Map<Cell, CellSetup>> {
  const { server, packages } = loader.session;
  const { machine } = server.options.runner;
  const hostPlatform = await readRcHostPlatform(loader);
  const setups = new Map(cells.map((cell) => [cell, setupOf(cell, loader.options, machine, hostPlatform)]));
  await addLibcConstraints(loader, setups);
  await reachPrivateLabels(loader, [...setups.values()]);
  const used = [...setups.values()].flatMap(({ exec, target }) => [exec, target]);
  await Promise.all(groupsOf(used, platformLabel).map(([platform]) => packages.writePlatform(platform)));
  return setups;
}
