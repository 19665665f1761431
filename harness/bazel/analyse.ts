import { EnvironmentError } from '../basics/errors.js';
import { groupsOf } from '../basics/group.js';
import type { Cell } from '../matrix/cell.js';
import type { PlatformFacts } from '../model/candidates.js';
import { newEvidence } from '../model/evidence.js';
import type { Analysis, Observation, Target } from '../model/observation.js';
import { describeGraph, type Described } from './describe.js';
import { failureOf } from './unstable/failures.js';
import { BazelCrashError } from './unstable/machine-faults.js';
import { platformFlags } from './server/flags.js';
import { Model } from './read/model.js';
import { absoluteLabel, platformLabel, type PlatformSpec } from './probes/packages.js';
import { Probes, WholeFailure, type Probed } from './probes/probes.js';
import { expandPatterns, type Expansion } from './read/targets.js';
import { readRootModule } from './read/root-module.js';
import { parseSelections, SelectionMemory } from './unstable/selections.js';
import type { BazelClient, Session } from './server/session.js';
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

/** Analyses cells that share `flags`. Unless `batched` there is one cell, and plain flags set its platforms. */
export async function analyse(session: Session, cells: Cell[], flags: string[], batched: boolean): Promise<Batch> {
  const { runner, lease, workspace, keep } = session.server.options;
  // Probes need a platform of their own: the flags of one that .bazelrc names would leak into every cell.
  const here: PlatformSpec = { name: 'here', os: runner.machine.os, cpu: runner.machine.cpu, constraints: [] };
  const platforms = batched ? platformFlags(here, here) : platformFlags(cells[0]!.exec, cells[0]!.target);
  const used = new Map(
    [here, ...cells.flatMap(({ exec, target }) => [exec, target])].map((each) => [platformLabel(each), each]),
  );
  await Promise.all([...used.values()].map((platform) => session.packages.writePlatform(platform)));

  const expansions = await expandAll(session.with(flags, platforms), cells);
  const targets = new Map(cells.map((cell) => [cell, expansions.get(cell)!.labels]));
  const root = readRootModule(workspace);
  const memory = await SelectionMemory.take(lease.folder, [...flags, ...platforms], session.server.wasWarm);
  for (;;) {
    const client = session.with(flags, [...platforms, memory.flag]);
    const [model, probes] = [new Model(), new Probes(targets, batched)];
    let probed: Map<Cell, Map<string, Probed>> | undefined = new Map();
    let described: Described | undefined;
    let whole: string | undefined;
    try {
      if ([...targets.values()].some((labels) => labels.length > 0)) {
        probed = await probes.analyse(client, model, root.words, ({ stderr }) => memory.learn(stderr.resolution));
        if (!probed) continue;
        if (keep) await memory.save();
        const selections = parseSelections(memory.lines);
        described = await describeGraph({ client, model, probes, selections, root, here: platformLabel(here) });
      }
    } catch (error) {
      if (!(error instanceof WholeFailure)) throw error;
      whole = error.message;
    }
    const analysis: Analysis = {
      names: model.names,
      machine: runner.machine,
      hostPlatform: platformLabel(here),
      files: model.files,
      sources: model.sources,
      platforms: described?.platforms ?? new Map<string, PlatformFacts>(),
      aliases: described?.aliases ?? new Map(),
      choices: described?.choices ?? new Map(),
      evidence: newEvidence(),
    };
    const batch = { analysis, client, model, probes, described, wording: new Wording(session, model.names) };
    const observe = (cell: Cell): Observation => {
      const { faults, labels } = expansions.get(cell)!;
      const failed = whole !== undefined && labels.length > 0 ? [...faults, { text: whole }] : faults;
      return observationOf(cell, batch, failed, probed?.get(cell) ?? new Map());
    };
    return { ...batch, observations: new Map(cells.map((cell) => [cell, observe(cell)])) };
  }
}

/** A label that an expectation names is judged, whether or not `build_targets` reaches it. */
export function patternsOf({ buildTargets, expect }: Cell): string[] {
  const named = expect.flatMap(({ label }) => (label === undefined || label.includes('*') ? [] : [label]));
  return [...new Set([...buildTargets, ...named])];
}

async function expandAll(client: BazelClient, cells: Cell[]): Promise<Map<Cell, Expansion>> {
  const alike = groupsOf(cells, (cell) => patternsOf(cell).join('\n'));
  const expansions = new Map<Cell, Expansion>();
  for (const group of alike) {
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
  { analysis, model, probes, wording, described }: Omit<Batch, 'observations'>,
  faults: Expansion['faults'],
  probed: Map<string, Probed>,
): Observation {
  const { names, aliases } = analysis;
  const labelOf = (platform: PlatformSpec): string => {
    const label = names.spell(absoluteLabel(platformLabel(platform)));
    return aliases.get(label) ?? label;
  };
  const [execPlatform, targetPlatform] = [labelOf(cell.exec), labelOf(cell.target)];
  const named = new Set(patternsOf(cell).map((pattern) => names.spell(pattern)));
  const targets: Target[] = faults.map(({ pattern, text }) => {
    const label = pattern === undefined ? null : names.spell(pattern);
    return { state: 'failed', label, failure: failureOf(text, model, wording) };
  });
  for (const [canonical, result] of [...probed].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const label = names.show(canonical);
    if (result.state === 'incompatible') targets.push({ state: 'incompatible', label });
    else if (result.state === 'failed') {
      const failure = result.failures.of(result.probe, wording, { exec: execPlatform, target: targetPlatform });
      // `:*` takes in package groups, on which nothing may depend, and which build nothing.
      if (!failure.text.includes(`package group '${label}' is misplaced`))
        targets.push({ state: 'failed', label, failure });
    } else {
      const { probe, ...facts } = result;
      const flagLabel = probes.flagFor(canonical);
      const flag = probe.dependencies.find((each) => each.canonical === flagLabel)!;
      const node = flag.dependencies.find((each) => each.canonical === canonical)!;
      targets.push({ ...facts, label, named: named.has(label), node });
    }
  }
  const configuration = described?.configurationOf(execPlatform, targetPlatform);
  return { ...analysis, execPlatform, targetPlatform, targets, configuration, builds: new Map() };
}
