import type { BuildRequest, BuildResult, Layout } from '../bazel/build.js';
import { runChecks, type Checked } from '../checks/all.js';
import { resolutionsOf } from '../checks/explain.js';
import { runsOf } from '../checks/runnable.js';
import { Subject } from '../checks/subject.js';
import type { Cell } from '../matrix/cell.js';
import { missesOf } from '../observation/evidence.js';
import type { Analysed, Observation } from '../observation/observation.js';
import { toolchainsOf } from '../report/toolchains.js';
import { judge, type Judgement } from '../verdict/judgement.js';
import { statusOf } from '../verdict/status.js';
import type { Station } from './batch.js';
import { ACTIONS_ARE_REMOTE, machineFault, remoteTargets, whyNoBuild } from './obstacles.js';
import type { Runs } from './outputs/cell.js';

/** One cell on its way through the depths. */
export class Trial {
  private subject!: Subject;
  private checked!: Checked;
  private readonly layouts = new Map<Analysed, Layout>();
  /** The targets to build, once the checks of depth `resolve` are through. */
  buildRequests: BuildRequest[] = [];

  constructor(
    readonly cell: Cell,
    private readonly seen: Observation,
    private readonly station: Station,
  ) {}

  /** Runs the checks, and says whether they had all the evidence that they asked for. */
  check(): boolean {
    const { cell, seen } = this;
    const { context } = this.station;
    const willBuild =
      seen.builds.size === 0 && context.options.depth !== 'resolve' && whyNoBuild(cell, this.station) === undefined;
    const misses = missesOf(seen.evidence);
    this.subject = new Subject(cell, seen, { platforms: context.platformsOf(cell), willBuild });
    this.checked = runChecks(this.subject);
    if (missesOf(seen.evidence) > misses) return false;
    if (willBuild) {
      const toRun = new Set(runsOf(this.subject).map(({ target }) => target));
      const remote = remoteTargets(this.subject);
      const targets = this.judge().sound.filter((target) => !remote.has(target));
      this.buildRequests = targets.map((target) => ({ cell, target, run: toRun.has(target) }));
    }
    return true;
  }

  takeBuild(requests: BuildRequest[], results: BuildResult[]): void {
    for (const [index, { failures, layout }] of results.entries()) {
      this.seen.builds.set(requests[index]!.target, failures);
      if (layout) this.layouts.set(requests[index]!.target, layout);
    }
  }

  /** Runs the outputs that were built, and enters the cell's report. */
  async conclude(): Promise<void> {
    const { cell, seen, subject, station } = this;
    const { options, ledger } = station.context;
    const before = this.judge();
    const sound = new Set(before.sound);
    const wanted = runsOf(subject).filter(({ target }) => sound.has(target));
    const ready = wanted.flatMap(({ target, run }) =>
      this.layouts.has(target) ? [{ label: target.label, run, layout: this.layouts.get(target)! }] : [],
    );
    let runs: Runs | undefined;
    if (ready.length > 0)
      runs = await (await import('./outputs/cell.js')).runOutputs(cell, ready, before, station.context);

    const waiting = new Set(
      wanted.filter(({ target, run }) => !runs?.done.get(run)?.has(target.label)).map(({ target }) => target.label),
    );
    const { findings, open } = runs ? this.judge(runs.findings, waiting) : before;
    const unbuilt = before.sound.filter((target) => !seen.builds.has(target));
    const built = seen.builds.size > 0;
    const unchecked = [
      ...unbuilt.map(({ label }) => `build ${label}`),
      ...open
        .filter(({ depth }) => depth === 'build')
        .map(
          ({ entry }) =>
            `build ${entry.label ?? 'the targets'}, to see the expected ${entry.fails.check === '*' ? '' : `${entry.fails.check} `}failure`,
        ),
      ...[...waiting].map((label) => `run ${label}`),
      ...this.checked.unchecked,
    ];
    const demand = options.depth;
    const lacksBuild = unbuilt.length > 0 && (demand === 'build' || demand === 'run');
    const shortfall = lacksBuild
      ? `--depth ${demand} cannot be reached: ${whyNoBuild(cell, station) ?? ACTIONS_ARE_REMOTE}`
      : demand === 'run' && waiting.size > 0
        ? `--depth run cannot be reached: ${runs?.lack ?? `there is no output of ${[...waiting][0]} to run.`}`
        : undefined;
    const ranAll = runs !== undefined && runs.done.size > 0 && waiting.size === 0 && unbuilt.length === 0;
    const noContainer = unbuilt.length > 0 ? station.context.noContainer.get(cell) : undefined;
    ledger.enter(cell, {
      ...station.facts(cell, built),
      ...statusOf(subject, findings, { fault: machineFault(seen) ?? runs?.fault, shortfall }),
      depth: ranAll ? 'run' : built ? 'build' : 'resolve',
      toolchains: toolchainsOf(subject),
      findings: [
        ...findings,
        ...(noContainer ? [note('builds', noContainer)] : []),
        ...(runs?.lack ? [note('run', runs.lack)] : []),
      ],
      unchecked,
      resolutions: resolutionsOf(subject),
      ...(runs?.ranOn && { ranOn: runs.ranOn }),
      ...(runs?.pending.length && { pending: runs.pending }),
    });
  }

  private judge(
    ofRuns: Checked['raised'] = [],
    toRun = new Set(runsOf(this.subject).map(({ target }) => target.label)),
  ): Judgement {
    const checked = { ...this.checked, raised: [...this.checked.raised, ...ofRuns] };
    return judge(this.subject, checked, toRun, this.station.context.options.strict);
  }
}

/** Why something was left unchecked. */
function note(check: string, reason: string) {
  const [message = '', ...remedy] = reason.split('\n');
  return {
    check,
    severity: 'note' as const,
    label: null,
    message: `Left unchecked: ${message}`,
    remedy: remedy.join('\n'),
  };
}
