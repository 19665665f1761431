import { EnvironmentError } from '../../basics/errors.js';
import { groupBy } from '../../basics/group.js';
import type { Cell } from '../../matrix/cell.js';
import type { Analysed, Failure } from '../../model/observation.js';
import type { TestSettings } from '../../model/tests.js';
import type { Batch } from '../analyse.js';
import { build, BUILD_PROBES, type Layout } from '../build.js';
import { canonical } from '../read/targets.js';
import { fromByteString } from '../unstable/encoding.js';
import type { BazelClient } from '../server/session.js';
import { settingsOf, type TestActions } from './settings.js';

/** A test that the flags of `bazel test` keep from being built. With no failure, they make it incompatible. */
export interface NotStarted {
  label: string;
  failure?: Failure;
}

export type TestBuild = NotStarted | { label: string; layout: Layout; settings: TestSettings };

/** Builds a cell's tests as `bazel test` would, for us to run. Only what the test flags change is built again. */
export async function buildTests(batch: Batch, cell: Cell, tests: Analysed[]): Promise<TestBuild[]> {
  const client = batch.client.forTests(cell.testFlags ?? []);
  const requests = tests.map((target) => ({ cell, target, run: true, test: true }));
  const results = await build({ ...batch, client }, requests);
  const actions = await readTestActions(client);
  const { os } = client.session.server.options.runner.machine;
  return tests.map(({ label, node }, index) => {
    const { failures, layout, incompatible } = results[index]!;
    if (incompatible || failures[0]) return { label, failure: failures[0] };
    const own = actions.get(node.canonical);
    if (!layout?.test || !own) throw new EnvironmentError(`Bazel did not say how to run ${label}.`, 'See the log.');
    // Bazel's default PATH is one for its own os.
    if (os !== cell.target.os) delete own.env.PATH;
    return { label, layout, settings: settingsOf(node.canonical, layout.test, own, client.options) };
  });
}

interface ActionGraph {
  targets?: { id: number; label: string }[];
  actions?: { targetId: number; arguments: string[]; environmentVariables?: { key: string; value?: string }[] }[];
}

/** Only the action has a test's `args` with their locations filled in, and its number of shards. */
async function readTestActions(client: BazelClient): Promise<Map<string, TestActions>> {
  const lines: string[] = [];
  // A probe reaches its test through one `label_flag`.
  const query = `mnemonic("TestRunner", deps(${BUILD_PROBES}, 2))`;
  const flags = ['--output=jsonproto', '--include_commandline', '--noinclude_artifacts'];
  await client.ask('aquery', [BUILD_PROBES], query, flags, { large: true, onLine: (line) => lines.push(line) });
  const { targets = [], actions = [] } = JSON.parse(fromByteString(lines.join('\n')) || '{}') as ActionGraph;
  const labels = new Map(targets.map(({ id, label }) => [id, canonical(label)]));
  const entries = [...groupBy(actions, ({ targetId }) => labels.get(targetId)!)].map(([label, own]) => {
    const env = Object.fromEntries((own[0].environmentVariables ?? []).map(({ key, value = '' }) => [key, value]));
    return [label, { count: own.length, argv: own[0].arguments, env }] as const;
  });
  return new Map(entries);
}
