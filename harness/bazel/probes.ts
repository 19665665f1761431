import { EnvironmentError } from '../basics/errors.js';
import type { Cell } from '../matrix/cell.js';
import type { Action } from '../observation/actions.js';
import type { Node } from '../observation/graph.js';
import { Names, repositoryOf } from '../observation/names.js';
import { AnalysisFailures } from './failures.js';
import type { Model } from './model.js';
import { platformLabel, ROOT } from './packages.js';
import { readActions } from './queries/actions.js';
import type { Answer } from './server.js';
import type { Caller } from './session.js';
import type { Value } from './starlark.js';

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
  | { state: 'analysed'; probe: Node; action: Action }
  | { state: 'incompatible' }
  | { state: 'failed'; probe: string; failures: AnalysisFailures };

/** The probes of one analysis. */
export class Probes {
  private readonly numbers = new Map<string, number>();
  /** Those that Bazel analysed. */
  readonly sound: string[] = [];

  /** `targets` has each cell's canonical labels. Unless `batched`, the command line sets the one cell's platforms. */
  constructor(
    private readonly targets: Map<Cell, string[]>,
    private readonly batched: boolean,
  ) {
    for (const label of new Set([...targets.values()].flat())) this.numbers.set(label, this.numbers.size);
  }

  /** The `label_flag` through which we reach a target, private or not. */
  flagFor(label: string): string {
    return `@@//${ROOT}/labels:l${this.numbers.get(label)}`;
  }

  attributes(cell: Cell, labels: string[]): Record<string, Value> {
    const platforms = { exec_platform: platformLabel(cell.exec), target_platform: platformLabel(cell.target) };
    return { targets: labels.map((label) => this.flagFor(label)), ...(this.batched && platforms) };
  }

  /**
   * One probe a cell comes first, which is far cheaper than one a target. Only a cell with a target that fails or is
   * incompatible is asked again, target by target. `onAnswer` may give `false` to call the analysis off.
   */
  async analyse(
    caller: Caller,
    model: Model,
    words: string[],
    onAnswer: (answer: Answer) => boolean,
  ): Promise<Map<Cell, Map<string, Probed>> | undefined> {
    const { packages } = caller.session;
    const results = new Map([...this.targets.keys()].map((cell) => [cell, new Map<string, Probed>()]));
    await packages.writePackage(
      'labels',
      [...this.numbers].map(([label, number]) => ['label_flag', { name: `l${number}`, build_setting_default: label }]),
    );
    let groups = [...this.targets].filter(([, labels]) => labels.length > 0);
    for (const folder of ['cells', 'targets']) {
      const probes = groups.map(([cell, labels], index): Probe => {
        return { cell, labels, name: `p${index}`, label: `@@//${ROOT}/${folder}:p${index}` };
      });
      await packages.writePackage(folder, [
        ...probes.map(({ cell, labels, name }): [string, Record<string, Value>] => [
          'probe',
          { name, ...this.attributes(cell, labels) },
        ]),
        ['repositories', { name: 'repositories', names: words }],
      ]);
      const answer = await readActions(caller, model, `//${ROOT}/${folder}:all`);
      if (!onAnswer(answer)) return undefined;
      const owners = new Map([...model.nodes.values()].filter(isOurs).map((node) => [node.canonical, node]));
      const repositories = owners.get(`@@//${ROOT}/${folder}:repositories`);
      if (!repositories) throw new WholeFailure(answer.stderr.complaint);
      model.names = namesFrom(repositories);
      groups = this.sort(probes, owners, new AnalysisFailures(answer, model), results);
      if (groups.length === 0) break;
    }
    return results;
  }

  /** Records what became of each probe, and gives the targets that need a probe of their own. */
  private sort(
    probes: Probe[],
    owners: Map<string, Node>,
    failures: AnalysisFailures,
    results: Map<Cell, Map<string, Probed>>,
  ) {
    const again: [Cell, string[]][] = [];
    for (const { cell, labels, label } of probes) {
      const [probe, own] = [owners.get(label), results.get(cell)!];
      if (probe) {
        this.sound.push(label);
        for (const action of probe.actions)
          own.set(labels[Number(action.argv[1])]!, { state: 'analysed', probe, action });
      } else if (labels.length > 1) for (const each of labels) again.push([cell, [each]]);
      else if (failures.has(label)) own.set(labels[0]!, { state: 'failed', probe: label, failures });
      else if (failures.configured.has(label)) own.set(labels[0]!, { state: 'incompatible' });
      if ((labels.length === 1 && !own.has(labels[0]!)) || (probe && probe.actions.length !== labels.length)) {
        throw new EnvironmentError(`Bazel gave no answer for ${labels[0]}.`, 'See the log, and run again.');
      }
    }
    return again;
  }
}

/** Bazel could not analyse anything, not even a rule that depends on nothing. */
export class WholeFailure extends Error {}

function isOurs({ canonical, actions }: Node): boolean {
  return actions.length > 0 && canonical.startsWith(`@@//${ROOT}/`);
}

function namesFrom({ actions }: Node): Names {
  const labels = Object.entries(JSON.parse(actions[0]!.text!) as Record<string, string>);
  const visible = labels.filter(([, label]) => !label.includes('[unknown repo'));
  return new Names(new Map(visible.map(([name, label]) => [name, repositoryOf(label)])));
}
