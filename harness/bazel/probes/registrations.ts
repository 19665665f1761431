import type { Cell } from '../../matrix/cell.js';
import { ROOT } from '../packages/packages.js';
import { isOn } from '../rc/options.js';
import type { BazelClient } from '../server/session.js';
import type { Probes } from './probes.js';

const hasBrokenPackage = (errors: string[]): boolean =>
  errors.some((error) => /^(package contains errors|error loading package)/.test(error));

/**
 * For each cell, why a package of its registered toolchains or exec platforms does not load. A plain build stops at
 * that. Under our `--keep_going`, `:all` and `/...` go on without the package, and Bazel only prints the error, in each
 * call. So if the analysis had such `errors`, this asks about a target that needs nothing but the registrations.
 */
export async function brokenRegistrations(
  client: BazelClient,
  probes: Probes,
  errors: string[],
  usesToolchains: boolean,
): Promise<Map<Cell, string>> {
  const broken = new Map<Cell, string>();
  if (isOn(client.options, 'keep_going') || !hasBrokenPackage(errors)) return broken;
  const cells = [...probes.setups.keys()];
  await client.session.packages.writePackage('registrations', [
    [usesToolchains ? 'toolchain_request' : 'target_list', { name: 'request' }],
    ...cells.map((cell, index): ['probe', ReturnType<Probes['attributes']>] => [
      'probe',
      { name: `p${index}`, ...probes.attributes(cell, []), targets: [':request'] },
    ]),
  ]);
  const ask = (some: Cell[]) => {
    const labels = some.map((cell) => `//${ROOT}/registrations:p${cells.indexOf(cell)}`);
    return client.ask('cquery', labels, labels[0]!, []);
  };
  if (!hasBrokenPackage((await ask(cells)).stderr.errors)) return broken;
  // A platform's own flags may register the package.
  for (const cell of cells) {
    const { ok, stderr } = await ask([cell]);
    // Where Bazel did not go on, it has told each target why.
    if (!ok || !hasBrokenPackage(stderr.errors)) continue;
    const reasons = stderr.errors.filter((error) => !error.startsWith('package contains errors'));
    broken.set(cell, (reasons.length > 0 ? reasons : stderr.errors).toSorted()[0]!);
  }
  return broken;
}
