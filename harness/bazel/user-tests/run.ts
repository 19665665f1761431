import { createReadStream } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { freeBytes } from '../../basics/disk.js';
import { filesUnder } from '../../basics/files.js';
import { groupBy } from '../../basics/group.js';
import { TextEnds } from '../../basics/text-ends.js';
import { diskFull, FREE_DISK } from '../../guesses/disk-full.js';
import { FREE_MEMORY, killedFromOutside } from '../../guesses/killed-from-outside.js';
import type { Cell } from '../../matrix/cell.js';
import type { Analysed } from '../../model/observation.js';
import { FLOOD_BYTES, KEPT_OUTPUT, type TestAttempt, type TestExecution, type TestFailure } from '../../model/tests.js';
import { endTestProcesses } from '../../runners/strays.js';
import type { Batch } from '../analyse.js';
import { pathOfUri, wasSkipped, type BuildEvent } from '../server/events.js';
import { canonical } from '../read/targets.js';
import type { Server } from '../server/server.js';
import { TEST_TOOLCHAIN_SETTING } from '../unstable/flags.js';
import { isMachineFault } from '../unstable/machine-faults.js';
import type { NotStarted } from './build.js';
import { stopFloods } from './floods.js';

/**
 * We read the logs ourselves, and one failure must not cost the other tests their result. Bazel 7 would zip a test's
 * outputs, and no secret could be taken out of them.
 */
const FLAGS = [
  '--test_output=summary',
  '--test_keep_going',
  '--build',
  '--build_tag_filters=',
  '--nozip_undeclared_test_outputs',
];
/** What Bazel's set-up script prints before the test does. */
const LOG_HEADER = /^exec \$\{PAGER.*\nExecuting tests from .*\n(?:-{20,}\n)?/;

/** Runs tests with `bazel test`, in an analysis whose command line sets the cell's platforms. */
export async function* testWithBazel(
  batch: Pick<Batch, 'client' | 'model' | 'wording'> & { probes: Pick<Batch['probes'], 'setups'> },
  cell: Cell,
  tests: Pick<Analysed, 'label' | 'node'>[],
  onEnd: (label: string, passed: boolean) => void,
): AsyncGenerator<TestExecution | NotStarted> {
  const client = batch.client.forTests(cell.testFlags ?? []);
  const { server } = client.session;
  const { runner } = server.options;
  const file = await client.file('patterns.txt', tests.map(({ node }) => node.canonical).join('\n'));
  const toolchain = batch.probes.setups.get(cell)!.testToolchain ? [`--${TEST_TOOLCHAIN_SETTING}`] : [];
  const onEvent = ({ id, testSummary }: BuildEvent): void => {
    if (testSummary)
      onEnd(batch.model.show(id.testSummary!.label), /^(PASSED|FLAKY)$/.test(testSummary.overallStatus ?? ''));
  };
  const over = new AbortController();
  const execRoot = join(server.outputBase, 'execroot', server.workspaceName);
  const floods = stopFloods(server.outputBase, execRoot, over.signal);
  const { events, stderr } = await client
    .test([...FLAGS, ...toolchain, `--target_pattern_file=${file}`], { events: true, onEvent })
    .finally(() => {
      over.abort();
      return endTestProcesses(server.outputBase);
    });
  const flooded = await floods;

  const results = events.filter(({ testResult }) => testResult);
  const byLabel = groupBy(results, ({ id }) => canonical(id.testResult!.label));
  const summaries = events.filter(({ testSummary }) => testSummary);
  const statuses = new Map(
    summaries.map((each) => [canonical(each.id.testSummary!.label), each.testSummary!.overallStatus]),
  );
  // A test that fails is no failed action. One of Bazel's own scripts around it did, or its sandbox.
  const unstarted = new Map(
    events.flatMap(({ id, action }) =>
      action?.type === 'TestRunner' && action.failureDetail?.spawn
        ? [[canonical(id.actionCompleted!.label), action.failureDetail.message ?? ''] as const]
        : [],
    ),
  );
  // Its result gives no reason for this one. Only its action does.
  const ignoringShards = events.flatMap(({ id, action }) =>
    action?.type === 'TestRunner' && action.failureDetail?.message?.includes('TEST_SHARD_STATUS_FILE')
      ? canonical(id.actionCompleted!.label)
      : [],
  );
  for (const { label, node } of tests) {
    const attempts: TestAttempt[] = [];
    for (const event of byLabel.get(node.canonical) ?? []) attempts.push(await attemptOf(event, server, flooded));
    if (ignoringShards.includes(node.canonical))
      for (const each of attempts) if (each.failure?.kind === 'reported') each.failure = { kind: 'ignores-shards' };
    attempts.sort((a, b) => a.run - b.run || a.shard - b.shard || a.attempt - b.attempt);
    const passed = /^(PASSED|FLAKY)$/.test(statuses.get(node.canonical) ?? '');
    if (unstarted.has(node.canonical)) {
      yield { label, failure: { kind: 'environment', text: batch.wording.text(unstarted.get(node.canonical)!) } };
    } else if (attempts.length > 0 && (passed || attempts.some(({ failure }) => failure))) {
      yield { label, attempts, ranOn: runner.environment };
    } else if (wasSkipped(events, node.canonical)) yield { label };
    else {
      const own = stderr.errors.filter((error) => error.includes(label));
      const text = batch.wording.text(
        (own.length > 0 ? own : stderr.errors).slice(0, 3).join('\n') || stderr.complaint,
      );
      yield { label, failure: { kind: isMachineFault(text) ? 'environment' : 'other', text } };
    }
  }
}

async function attemptOf({ id, testResult }: BuildEvent, server: Server, flooded: string[]): Promise<TestAttempt> {
  const { runner } = server.options;
  const { shard = 1, run = 1, attempt = 1 } = id.testResult!;
  const { testActionOutput = [], testAttemptDurationMillis = 0 } = testResult!;
  const [log, xml] = ['test.log', 'test.xml'].map((wanted) =>
    pathOfUri(testActionOutput.find(({ name }) => name === wanted)?.uri, server),
  );
  const folder = log && dirname(log).replace(/[\\/]test_attempts$/, '');
  const local = async (path?: string) => path && (await runner.collect([path]))[0];
  const outputs = log && basename(log) === 'test.log' ? await local(server.path(folder!, 'test.outputs')) : undefined;
  const failure = failureOf(testResult!);
  const isFlood = failure && flooded.includes(folder!);
  const killed = failure?.kind === 'exited' && !isFlood ? killedFromOutside(failure, runner.machine.os) : undefined;
  const output = await readLog(await local(log));
  const full = failure && !isFlood ? diskFull(output, freeBytes(server.options.lease.folder)) : undefined;
  return {
    ...{ shard, run, attempt, seconds: Number(testAttemptDurationMillis) / 1000 },
    failure: isFlood ? { kind: 'flooded', stream: 'stderr', bytes: FLOOD_BYTES } : failure,
    doubt: killed ? { guess: killed, remedy: FREE_MEMORY } : full && { guess: full, remedy: FREE_DISK },
    output,
    xml: await local(xml),
    outputs: outputs ? await filesUnder(outputs) : [],
  };
}

function failureOf({ status, statusDetails, executionInfo }: BuildEvent['testResult'] & {}): TestFailure | undefined {
  if (status === 'PASSED') return undefined;
  if (status === 'TIMEOUT') return { kind: 'timed-out' };
  const code = executionInfo?.exitCode;
  return code ? { kind: 'exited', code } : { kind: 'reported', text: statusDetails ?? '' };
}

async function readLog(file: string | undefined): Promise<string> {
  const ends = new TextEnds(KEPT_OUTPUT);
  try {
    if (file) for await (const text of createReadStream(file, 'utf8')) ends.add(text as string);
  } catch {
    // A remote build may have left it behind.
  }
  return ends.toString().replace(LOG_HEADER, '');
}
