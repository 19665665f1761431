import { EnvironmentError } from '../../basics/errors.js';
import { groupsOf, inBatches } from '../../basics/group.js';
import { getOrMake } from '../../basics/maps.js';
import type { Cell } from '../../matrix/cell.js';
import type { Node } from '../../model/graph.js';
import { Names, repositoryOf } from '../../model/names.js';
import type { Analysed } from '../../model/observation.js';
import { readBrokenPlatforms } from '../inferred/broken-platforms.js';
import { AnalysisFailures } from '../inferred/failures.js';
import { readSelectKeys } from '../inferred/select-keys.js';
import type { Model } from '../read/model.js';
import { optionsOf, type CellSetup } from './cell-setup.js';
import { ROOT } from '../packages/packages.js';
import { readActions } from '../read/actions.js';
import type { CallResult } from '../server/server.js';
import type { BazelClient } from '../server/session.js';
import { listAttributeFlags } from '../unstable/flags.js';
import type { Value } from '../packages/starlark.js';

/** When one of them fails, each is asked about again. */
const TARGETS_PER_PROBE = 50;

export const REPOSITORIES = `//${ROOT}/cells:repositories`;

/** A target of ours that depends on some build targets in one cell's configuration. */
interface Probe {
  cell: Cell;
  labels: string[];
  name: string;
  /** Canonical. */
  label: string;
}

/** What became of one build target in one cell. */
export type Probed =
  | ({ state: 'analysed'; probe: Node } & Pick<Analysed, 'isToolchain' | 'executable' | 'outputs' | 'ships'>)
  | { state: 'incompatible' }
  | { state: 'failed'; probe: string; failures: AnalysisFailures };

/** The probes of one analysis. */
export class Probes {
  private readonly numbers = new Map<string, number>();
  /** For each cell, those that Bazel analysed. */
  private readonly analysed = new Map<Cell, string[]>();
  private readonly below = new Map<Node, Map<string, Node>>();
  private rounds = 0;
  private failures?: AnalysisFailures;
  readonly results = new Map<Cell, Map<string, Probed>>();

  /** `targets` has each cell's canonical labels. Unless `batched`, the command line sets the one cell's platforms. */
  constructor(
    private readonly targets: Map<Cell, string[]>,
    readonly setups: Map<Cell, CellSetup>,
    private readonly batched: boolean,
  ) {
    for (const label of new Set([...targets.values()].flat())) this.numbers.set(label, this.numbers.size);
  }

  get sound(): string[] {
    return [...this.analysed.values()].flat();
  }

  /** The `label_flag` through which we reach a target, private or not. */
  flagFor(label: string): string {
    return `@@//${ROOT}/labels:l${this.numbers.get(label)}`;
  }

  /** The node of a build target below a probe, once the graph has been read. */
  nodeBelow(probe: Node, label: string): Node {
    return getOrMake(this.below, probe, () => {
      const list = probe.dependencies.find((node) => isInOurPackages(node) && node.canonical.includes('_lists:'))!;
      const flags = list.dependencies.filter(({ canonical }) => canonical.startsWith(`@@//${ROOT}/labels:`));
      // The list has further edges, such as its platform, so what a flag leads to comes last and wins.
      const nodes = [...list.dependencies, ...flags.flatMap(({ dependencies }) => dependencies)];
      return new Map(nodes.map((node) => [node.canonical, node]));
    }).get(label)!;
  }

  attributes(cell: Cell, labels: string[]): Record<string, Value> {
    const setup = this.setups.get(cell)!;
    return {
      targets: labels.map((label) => this.flagFor(label)),
      ...(this.batched && { options: JSON.stringify(optionsOf(setup)) }),
      ...(setup.testToolchain && { test_toolchain: true }),
    };
  }

  /**
   * Probes of many targets come first, which is far cheaper than one a target. Only those with a target that fails or
   * is incompatible are asked again, target by target. `onAnswer` may give `false` to call the analysis off,
   * and then so does this. An earlier result of these cells is replaced.
   */
  async analyse(
    cells: Cell[],
    client: BazelClient,
    model: Model,
    words: string[],
    onAnswer: (answer: CallResult) => boolean,
  ): Promise<boolean> {
    const { packages, server } = client.session;
    const seesAll = listAttributeFlags(server.options.installation.major).length > 0;
    const round = this.rounds++ || '';
    for (const cell of cells) {
      this.results.set(cell, new Map());
      this.analysed.set(cell, []);
    }
    await packages.writePackage(
      'labels',
      [...this.numbers].map(([label, number]) => ['label_flag', { name: `l${number}`, build_setting_default: label }]),
    );
    let groups = cells.flatMap((cell) =>
      inBatches(this.targets.get(cell)!, TARGETS_PER_PROBE).map((labels): [Cell, string[]] => [cell, labels]),
    );
    for (const folder of [`cells${round}`, `targets${round}`]) {
      const probes = groups.map(([cell, labels], index): Probe => {
        return { cell, labels, name: `p${index}`, label: `@@//${ROOT}/${folder}:p${index}` };
      });
      // Cells share the lists. They have a package of their own, so that `:all` does not analyse them outside a cell.
      const lists = groupsOf(probes, ({ labels }) => labels.join(' '));
      // A `label_flag` costs Bazel as much as a target. One that is alone needs it, for Bazel to refuse a package group.
      const reach = (label: string, _: number, all: string[]): string =>
        all.length > 1 && seesAll ? label : this.flagFor(label);
      await packages.writePackage(
        `${folder}_lists`,
        lists.map(([{ name, labels }]) => ['target_list', { name, targets: labels.map(reach) }]),
      );
      await packages.writePackage(folder, [
        ...lists.flatMap((alike) =>
          alike.map(({ cell, name }): [string, Record<string, Value>] => [
            'probe',
            { name, ...this.attributes(cell, []), targets: [`//${ROOT}/${folder}_lists:${alike[0].name}`] },
          ]),
        ),
        ['repositories', { name: 'repositories', names: words }],
      ]);
      const answer = await readActions(client, model, `//${ROOT}/${folder}:all`);
      if (!onAnswer(answer)) return false;
      const owners = new Map(model.nodes.filter(isOurs).map((node) => [node.canonical, node]));
      const repositories = owners.get(`@@//${ROOT}/${folder}:repositories`);
      if (!repositories) throw new WholeFailure(answer.stderr.complaint);
      model.names = namesFrom(repositories);
      // Only a probe of one target gets a verdict from its failure.
      const alone = probes.some(({ labels, label }) => labels.length === 1 && !owners.has(label));
      const errors = alone ? answer.stderr.errors : [];
      const asked = {
        selectKeys: await readSelectKeys(client, errors),
        platforms: await readBrokenPlatforms(client, errors),
      };
      this.failures = new AnalysisFailures(answer, model, client.session.server.hostUse.uses, asked, this.failures);
      groups = this.sort(probes, owners, this.failures, model);
      if (groups.length === 0) break;
    }
    return true;
  }

  /** Records what became of each probe, and gives the targets that need a probe of their own. */
  private sort(probes: Probe[], owners: Map<string, Node>, failures: AnalysisFailures, model: Model) {
    const again: [Cell, string[]][] = [];
    for (const { cell, labels, label } of probes) {
      const [probe, own] = [owners.get(label), this.results.get(cell)!];
      if (probe) {
        this.analysed.get(cell)!.push(label);
        readProbe(probe, model).forEach((probed, index) => own.set(labels[index]!, probed));
      } else if (labels.length > 1) for (const each of labels) again.push([cell, [each]]);
      else if (failures.has(label)) own.set(labels[0]!, { state: 'failed', probe: label, failures });
      else if (failures.configured.has(label)) own.set(labels[0]!, { state: 'incompatible' });
      if ((probe || labels.length === 1) && !labels.every((each) => own.has(each))) {
        throw new EnvironmentError(`Bazel gave no answer for ${labels[0]}.`, 'See the log, and run again.');
      }
    }
    return again;
  }
}

/** Bazel could not analyse anything, not even a rule that depends on nothing. */
export class WholeFailure extends Error {}

function isInOurPackages({ canonical }: Node): boolean {
  return canonical.startsWith(`@@//${ROOT}/`);
}

function isOurs(node: Node): boolean {
  return node.actions.length > 0 && isInOurPackages(node);
}

/** As probe.bzl writes it. With no list of what it ships, an action has that as its inputs. */
type Row = [isToolchain: boolean, executable: string | null, outputs: string[], ships: string[] | null];

function readProbe(probe: Node, model: Model): Probed[] {
  const file = (path: string) => model.file(path);
  const sets = new Map(probe.actions.map(({ argv, inputs }) => [Number(argv[1]), inputs]));
  const rows = JSON.parse(probe.actions.find(({ kind }) => kind === 'write')?.text ?? '[]') as Row[];
  return rows.map(([isToolchain, executable, outputs, ships], index) => ({
    state: 'analysed',
    probe,
    isToolchain,
    ...(executable !== null && { executable: file(executable) }),
    outputs: outputs.map(file),
    ships: ships ? { files: ships.map(file), sets: [] } : sets.get(index)!,
  }));
}

function namesFrom({ actions }: Node): Names {
  const labels = Object.entries(JSON.parse(actions[0]!.text!) as Record<string, string>);
  const visible = labels.filter(([, label]) => !label.includes('[unknown repo'));
  return new Names(new Map(visible.map(([name, label]) => [name, repositoryOf(label)])));
}
