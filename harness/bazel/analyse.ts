import { EnvironmentError } from '../basics/errors.js';
import { groupsOf } from '../basics/group.js';
import type { Cell } from '../matrix/cell.js';
import type { PlatformFacts } from '../model/candidates.js';
import { newEvidence } from '../model/evidence.js';
import type { Analysis, Observation, Target } from '../model/observation.js';
import { describeGraph, type Described } from './describe.js';
import { isSameHost } from './simulation/host.js';
import { isHostPlatformUsed } from './inferred/host-platform-users.js';
import { failureOf } from './inferred/failures.js';
import { BazelCrashError } from './unstable/machine-faults.js';
import { hasWorkspaceFile } from './server/workspace-mode.js';
import { TEST_TOOLCHAIN_SETTING } from './unstable/flags.js';
import { NEWEST_MAJOR, supports } from './unstable/versions.js';
import { setupFlags } from './probes/cell-setup.js';
import { preparePlatforms, prepareRules } from './probes/prepare.js';
import { placeTests } from './probes/test-toolchain.js';
import { TEST_TOOLCHAIN_TYPE, type Adjustment } from '../model/adjustment.js';
import { Model } from './read/model.js';
import { absoluteLabel, platformLabel, type PlatformSpec } from './packages/packages.js';
import { Probes, WholeFailure, type Probed } from './probes/probes.js';
import { brokenRegistrations } from './probes/registrations.js';
import { canonical, expandPatterns, plainLabelsAmong, type Expansion } from './read/targets.js';
import { readRootModule } from './read/root-module.js';
import { parseSelections, SelectionMemory } from './inferred/selections.js';
import type { BazelClient, Session } from './server/session.js';
import { selectTests, testLabels, withTests } from './read/test-selection.js';
import { Wording } from './read/wording.js';

/** One analysis of some cells, with all that later questions and the build need. */
export interface Batch {
  analysis: Analysis;
  observations: Map<Cell, Observation>;
  client: BazelClient;
  model: Model;
  probes: Probes;
  wording: Wording;
  /** Absent when Bazel could analyse nothing. */
  described?: Described;
}

/**
 * Analyses cells that share `flags` and the per-OS section of the rc files. Unless `batched` there is one cell, and plain
 * flags set its platforms.
 */
export async function analyse(session: Session, cells: Cell[], flags: string[], batched: boolean): Promise<Batch> {
  const { runner, lease, workspace, keep, installation, rc, host } = session.server.options;
  const { version } = installation;
  const { os } = cells[0]!.exec;
  const { here, neutral, loader } = await prepareRules(session, flags, os);
  const [ofBuild, ofTests] = [await expandAll(loader, cells), await selectTests(loader, cells)];
  const expansions = new Map(cells.map((cell) => [cell, withTests(ofBuild.get(cell)!, ofTests.get(cell))]));
  const setups = await preparePlatforms(loader, cells);

  const platforms = batched ? neutral : setupFlags(setups.get(cells[0]!)!);
  const targets = new Map(cells.map((cell) => [cell, expansions.get(cell)!.labels]));
  const root = readRootModule(workspace);
  const key = [...flags, ...platforms, os, JSON.stringify(rc.lines)];
  const memory = await SelectionMemory.take(lease.folder, key, session.server.wasWarm);
  for (;;) {
    // On the command line, it leaves a cell that is alone with the output folders of a plain build.
    const testToolchain = !batched && setups.get(cells[0]!)!.testToolchain ? [`--${TEST_TOOLCHAIN_SETTING}`] : [];
    const client = session.with(flags, os, [...platforms, ...testToolchain, memory.flag]);
    const [model, probes] = [new Model(), new Probes(targets, setups, batched)];
    let errors: string[] = [];
    const probe = (some: Cell[]): Promise<boolean> =>
      probes.analyse(some, client, model, root.words, ({ stderr }) => {
        errors = errors.concat(stderr.errors);
        return memory.learn(stderr.resolution);
      });
    let broken = new Map<Cell, string>();
    let described: Described | undefined;
    let whole: string | undefined;
    try {
      if ([...targets.values()].some((labels) => labels.length > 0)) {
        if (!(await probe(cells))) continue;
        const hasTests =
          supports(version, 'testToolchain') && parseSelections(memory.lines).types.has(`@${TEST_TOOLCHAIN_TYPE}`);
        const moved = hasTests ? await placeTests(client, probes.setups) : [];
        if (moved.length > 0 && !batched && testToolchain.length === 0) continue;
        if (moved.length > 0 && batched && !(await probe(moved))) continue;
        if (keep) await memory.save();
        const selections = parseSelections(memory.lines);
        described = await describeGraph({ client, model, probes, selections, root, here: platformLabel(here) });
        broken = await brokenRegistrations(client, probes, errors, selections.types.size > 0);
      }
    } catch (error) {
      if (!(error instanceof WholeFailure)) throw error;
      whole = error.message;
    }
    if (!cells.every(({ exec }) => isSameHost(exec, host))) {
      await session.server.hostUse.weighHostPlatform(() => isHostPlatformUsed(client));
    }
    const analysis: Analysis = {
      names: model.names,
      machine: runner.machine,
      registeredByRoot: root.registered,
      hostUses: session.server.hostUse.uses,
      files: model.files,
      sources: model.sources,
      platforms: described?.platforms ?? new Map<string, PlatformFacts>(),
      aliases: described?.aliases ?? new Map(),
      choices: described?.choices ?? new Map(),
      evidence: newEvidence(),
      unanswered: { rules: new Set(), lists: new Set(described?.isWhole === false ? ['definitions'] : []) },
    };
    const batch = { analysis, client, model, probes, described, wording: new Wording(session, model.names) };
    const observe = (cell: Cell): Observation => {
      const { faults, labels } = expansions.get(cell)!;
      const text = whole ?? broken.get(cell);
      const failed = text !== undefined && labels.length > 0 ? [...faults, { text, isRegistered: !whole }] : faults;
      const tests = ofTests.has(cell) && { tests: testLabels(ofBuild.get(cell)!, ofTests.get(cell)!, model.names) };
      return {
        ...observationOf(cell, batch, failed, (text === undefined && probes.results.get(cell)) || new Map()),
        ...tests,
      };
    };
    return { ...batch, observations: new Map(cells.map((cell) => [cell, observe(cell)])) };
  }
}

/** A label that an expectation or an artifact names is judged, whether or not `build_targets` reaches it. */
export function patternsOf({ buildTargets, expect, artifacts = [] }: Cell): string[] {
  const named = [...expect, ...artifacts].flatMap(({ label }) =>
    label === undefined || label.includes('*') ? [] : [label],
  );
  return [...new Set([...buildTargets, ...named])];
}

async function expandAll(client: BazelClient, cells: Cell[]): Promise<Map<Cell, Expansion>> {
  const alike = groupsOf(cells, (cell) => patternsOf(cell).join('\n'));
  const expansions = new Map<Cell, Expansion>();
  const plain = await plainLabelsAmong(
    client,
    alike.map(([cell]) => patternsOf(cell)),
  );
  for (const group of alike) {
    const labels = [...new Set(patternsOf(group[0]).map(canonical))].sort();
    if (labels.every((label) => plain.has(label))) {
      for (const cell of group) expansions.set(cell, { labels, faults: [] });
      continue;
    }
    const expansion = await expandPatterns(client, patternsOf(group[0])).catch((error: unknown) => {
      // What hangs here does so for every cell, and a try for each would only multiply the wait.
      throw error instanceof BazelCrashError && alike.length === 1
        ? new EnvironmentError(error.message, error.remedy)
        : error;
    });
    for (const cell of group) expansions.set(cell, expansion);
  }
  return expansions;
}

function observationOf(
  cell: Cell,
  { analysis, client, probes, wording, described }: Omit<Batch, 'observations'>,
  faults: (Expansion['faults'][number] & { isRegistered?: boolean })[],
  probed: Map<string, Probed>,
): Observation {
  const { names, aliases } = analysis;
  const setup = probes.setups.get(cell)!;
  const labelOf = (platform: PlatformSpec): string => {
    const label = names.spell(absoluteLabel(platformLabel(platform)));
    return aliases.get(label) ?? label;
  };
  const [execPlatform, targetPlatform] = [labelOf(setup.exec), labelOf(setup.target)];
  const named = new Set(patternsOf(cell).map((pattern) => names.spell(pattern)));
  const targets: Target[] = faults.map(({ pattern, text, isRegistered }) => {
    const label = pattern === undefined ? null : names.spell(pattern);
    const failure = { ...failureOf(text, wording, analysis.hostUses), ...(isRegistered && { isRegistered }) };
    return { state: 'failed', label, failure };
  });
  for (const [own, result] of [...probed].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const label = names.show(own);
    if (result.state === 'incompatible') targets.push({ state: 'incompatible', label });
    else if (result.state === 'failed') {
      const failure = result.failures.of(result.probe, wording, { exec: execPlatform, target: targetPlatform });
      // `:*` takes in package groups, on which nothing may depend, and which build nothing.
      if (!failure.text.includes(`package group '${label}' is misplaced`))
        targets.push({ state: 'failed', label, failure });
    } else {
      const { state, probe, isToolchain, executable, outputs, ships } = result;
      const node = probes.nodeBelow(probe, own);
      targets.push({ state, isToolchain, executable, outputs, ships, label, named: named.has(label), node });
    }
  }
  const configuration = described?.configurationOf(execPlatform, targetPlatform);
  const adjustments = [...setup.adjustments, ...adjustmentsOf(cell, client)];
  if (setup.refusesTests) adjustments.push({ kind: 'test-toolchain-off' });
  const { unknownLibc } = setup;
  return {
    ...analysis,
    ...(unknownLibc && { unknownLibc }),
    execPlatform,
    targetPlatform,
    targets,
    configuration,
    adjustments,
    builds: new Map(),
  };
}

function adjustmentsOf({ workspace, offline, exec }: Cell, { session, mode }: BazelClient): Adjustment[] {
  const { installation, runner } = session.server.options;
  const { version: bazel, major, wrapper } = installation;
  const ignoresWorkspace = mode === 'nothing' && hasWorkspaceFile(workspace);
  const isOffline = offline && !supports(bazel, 'workspaceOffByDefault');
  return [
    ...(ignoresWorkspace ? [{ kind: 'workspace-ignored' as const, bazel, offline: isOffline }] : []),
    ...(wrapper && !isSameHost(exec, runner.machine) ? [{ kind: 'wrapper-not-simulated' as const }] : []),
    ...(major > NEWEST_MAJOR ? [{ kind: 'newer-bazel' as const, bazel }] : []),
  ];
}
