import { hostDependentOf } from '../analysis/simulation.js';
import type { Batch } from '../bazel/analyse.js';
import type { BuildRequest, BuildResult, Layout } from '../bazel/build.js';
import { readModuleVersions } from '../bazel/read/module-versions.js';
import { runChecks, type Checked } from '../checks/all.js';
import { resolutionsOf } from '../analysis/ranking/explain.js';
import { runsOf } from '../checks/runnable.js';
import { CheckContext } from '../analysis/check-context.js';
import type { Cell } from '../matrix/cell.js';
import { missesOf } from '../model/evidence.js';
import type { Finding } from '../model/finding.js';
import type { Analysed, Observation } from '../model/observation.js';
import type { Unchecked } from '../model/unchecked.js';
import { moduleRepositoriesOf, shipsOf } from '../report/comparable.js';
import { toolchainsOf } from '../report/toolchains.js';
import type { CellReport } from '../report/model.js';
import { unappliedOf } from '../report/unapplied.js';
import { uncheckedFields } from '../report/unchecked.js';
import { judge, type Judgement } from '../verdict/judgement.js';
import { statusOf } from '../verdict/status.js';
import type { ServerGroup } from './batch.js';
import { logExcerptOf } from './log-excerpt.js';
import { ACTIONS_ARE_REMOTE, machineFault, remoteTargets, whyNoBuild } from './no-verdict.js';
import type { Runs } from './cell-outputs.js';

/** One cell on its way through the depths. */
export class CellRun {
  private readonly observation: Observation;
  private checkContext!: CheckContext;
  private checked!: Checked;
  private readonly layouts = new Map<Analysed, Layout>();
  private failedBeforeBuild = false;
  /** The targets to build, once the checks of depth `resolve` are through. */
  buildRequests: BuildRequest[] = [];

  constructor(
    readonly cell: Cell,
    private readonly batch: Batch,
    private readonly serverGroup: ServerGroup,
  ) {
    this.observation = batch.observations.get(cell)!;
  }

  /** Runs the checks, and says whether they had all the evidence that they asked for. */
  check(): boolean {
    const { cell, observation } = this;
    const { context } = this.serverGroup;
    const willBuild =
      observation.builds.size === 0 &&
      context.options.depth !== 'resolve' &&
      whyNoBuild(cell, this.serverGroup) === undefined;
    const misses = missesOf(observation.evidence);
    const checkContext = new CheckContext(cell, observation, { platforms: context.platformsOf(cell), willBuild });
    const checked = runChecks(checkContext);
    if (missesOf(observation.evidence) > misses) return false;
    [this.checkContext, this.checked] = [checkContext, checked];
    if (willBuild) {
      const toRun = new Set(runsOf(this.checkContext).map(({ target }) => target));
      const remote = remoteTargets(this.checkContext);
      const { sound, findings } = this.judge();
      this.failedBeforeBuild = hasError(findings);
      const targets = sound.filter((target) => !remote.has(target));
      this.buildRequests = targets.map((target) => ({ cell, target, run: toRun.has(target) }));
    }
    return true;
  }

  takeBuild(requests: BuildRequest[], results: BuildResult[]): void {
    for (const [index, { failures, layout }] of results.entries()) {
      this.observation.builds.set(requests[index]!.target, failures);
      if (layout) this.layouts.set(requests[index]!.target, layout);
    }
  }

  /** Runs the outputs that were built, and enters the cell's report. */
  async conclude(): Promise<void> {
    const { cell, observation, checkContext, serverGroup } = this;
    const { options, cellResults } = serverGroup.context;
    const before = this.judge();
    const sound = new Set(before.sound);
    const wanted = runsOf(checkContext).filter(({ target }) => sound.has(target));
    const ready = wanted.flatMap(({ target, run }) =>
      this.layouts.has(target) ? [{ label: target.label, run, layout: this.layouts.get(target)! }] : [],
    );
    let runs: Runs | undefined;
    if (ready.length > 0)
      runs = await (await import('./cell-outputs.js')).runOutputs(cell, ready, before, serverGroup.context);

    const waiting = new Set(
      wanted.filter(({ target, run }) => !runs?.done.get(run)?.has(target.label)).map(({ target }) => target.label),
    );
    const { findings, open } = runs ? this.judge(runs.findings, waiting) : before;
    const unbuilt = before.sound.filter((target) => !observation.builds.has(target));
    const built = observation.builds.size > 0;
    const unchecked: Unchecked[] = [
      ...unbuilt.map(({ label }) => ({ kind: 'build' as const, label })),
      ...open
        .filter(({ depth }) => depth === 'build')
        .map(({ entry }) => ({
          kind: 'expected-failure' as const,
          label: entry.label ?? null,
          check: entry.fails.check,
        })),
      ...[...waiting].map((label) => ({ kind: 'run' as const, label })),
      ...this.checked.unchecked,
    ];
    const demand = options.depth;
    const missesBuild = unbuilt.length > 0 && (demand === 'build' || demand === 'run');
    const depthNotReached = missesBuild
      ? `--depth ${demand} cannot be reached: ${whyNoBuild(cell, serverGroup) ?? ACTIONS_ARE_REMOTE}`
      : demand === 'run' && waiting.size > 0
        ? `--depth run cannot be reached: ${runs?.whyNotRun ?? `there is no output of ${[...waiting][0]} to run.`}`
        : undefined;
    const ranAll = runs !== undefined && runs.done.size > 0 && waiting.size === 0 && unbuilt.length === 0;
    const noContainer = unbuilt.length > 0 ? serverGroup.context.noContainer.get(cell) : undefined;
    const stage = !built || this.failedBeforeBuild ? 'resolve' : hasError(before.findings) ? 'build' : 'run';
    cellResults.enter(cell, {
      ...serverGroup.facts(cell, { built, setup: this.batch.probes.setups.get(cell) }),
      ...statusOf(checkContext, findings, { fault: machineFault(observation) ?? runs?.fault, depthNotReached }),
      depth: ranAll ? 'run' : built ? 'build' : 'resolve',
      ...(hasError(findings) && { failedAt: stage }),
      logExcerpt: logExcerptOf(observation),
      toolchains: toolchainsOf(checkContext),
      hostDependent: hostDependentOf(checkContext),
      findings: [
        ...findings,
        ...(noContainer ? [note('container', noContainer)] : []),
        ...(runs?.whyNotRun ? [note('launcher', runs.whyNotRun)] : []),
      ],
      ...uncheckedFields(unchecked),
      ...unappliedOf(checkContext),
      resolutions: resolutionsOf(checkContext),
      ships: shipsOf(checkContext),
      incompatible: observation.targets.flatMap(({ state, label }) => (state === 'incompatible' ? [label] : [])),
      modules: await readModuleVersions(serverGroup.session.server, moduleRepositoriesOf(checkContext)),
      ...(runs?.ranOn && { ranOn: runs.ranOn }),
      ...(runs?.pending.length && { pending: runs.pending }),
    });
  }

  /** What the checks had found when the cell was stopped. An error among it outweighs why it was. */
  soFar(): Partial<CellReport> {
    const { cell, checkContext } = this;
    if (!this.checked) return {};
    const { findings, sound } = this.judge();
    const built = this.observation.builds.size > 0;
    return {
      ...this.serverGroup.facts(cell, { built, setup: this.batch.probes.setups.get(cell) }),
      ...(hasError(findings) && { status: 'fail', reason: null, skip: undefined }),
      ...(hasError(findings) && { failedAt: built && !this.failedBeforeBuild ? 'build' : 'resolve' }),
      depth: built ? 'build' : 'resolve',
      toolchains: toolchainsOf(checkContext),
      findings,
      ...uncheckedFields(built ? [] : sound.map(({ label }) => ({ kind: 'build', label }))),
      resolutions: resolutionsOf(checkContext),
    };
  }

  private judge(
    ofRuns: Checked['raised'] = [],
    toRun = new Set(runsOf(this.checkContext).map(({ target }) => target.label)),
  ): Judgement {
    const checked = { ...this.checked, raised: [...this.checked.raised, ...ofRuns] };
    return judge(this.checkContext, checked, toRun, this.serverGroup.context.options.strict);
  }
}

function hasError(findings: Finding[]): boolean {
  return findings.some(({ severity }) => severity === 'error');
}

/** Why something was left unchecked. */
function note(missing: 'container' | 'launcher', reason: string): Finding {
  const [message = '', ...remedy] = reason.split('\n');
  return {
    check: missing === 'container' ? 'builds' : 'run',
    severity: 'note',
    missing,
    label: null,
    message: `Left unchecked: ${message}`,
    remedy: remedy.join('\n'),
  };
}
