import { readFile } from 'node:fs/promises';
import { posix } from 'node:path';
import { EnvironmentError } from '../basics/errors.js';
import type { Cell } from '../matrix/cell.js';
import type { Analysed, Failure } from '../observation/observation.js';
import type { Batch } from './analyse.js';
import type { BuildEvent, EventId } from './events.js';
import { fetchFiles } from './evidence.js';
import { machineRemedy } from './faults.js';
import { mendEncoding } from './lines.js';
import { ROOT } from './packages.js';
import { canonical } from './queries/targets.js';
import type { Value } from './starlark.js';

export interface BuildRequest {
  cell: Cell;
  target: Analysed;
  /** Its output is to be run. */
  run: boolean;
}

/** A program with its runfiles, laid out as `bazel run` would. A `source` is a file of this machine, or an empty one. */
export interface Layout {
  executable: string;
  workingFolder: string;
  files: { path: string; source: string | null }[];
}

export interface BuildResult {
  failures: Failure[];
  /** For a target that is to be run, unless it has no executable. */
  layout?: Layout;
}

/** The action's own program ended it. Any other way to end is the machine's doing. */
const OWN_FAULTS = new Set(['NON_ZERO_EXIT', 'EXECUTION_FAILED', 'COMMAND_LINE_EXPANSION_FAILURE', 'FORBIDDEN_INPUT']);
/** What a shell or Bazel reports for a program that got SIGKILL, as from the kernel when memory runs out. */
const KILLED = 137;

/** Builds targets of any cells of one analysis in one call. */
export async function build(batch: Batch, requests: BuildRequest[]): Promise<BuildResult[]> {
  const { caller, probes } = batch;
  const { packages, server } = caller.session;
  await packages.writePackage(
    'build',
    requests.map(({ cell, target, run }, index): [string, Record<string, Value>] => {
      return ['build', { name: `b${index}`, layout: run, ...probes.attributes(cell, [target.node.canonical]) }];
    }),
  );
  const { events, stderr } = await caller.build(
    ['--output_groups=+default', '--show_result=0', `//${ROOT}/build:all`],
    { events: true },
  );
  server.workspaceName =
    events
      .find((event) => event.workspaceInfo)
      ?.workspaceInfo?.localExecRoot?.split(/[\\/]/)
      .at(-1) ?? '_main';
  const byId = new Map(events.map((event) => [JSON.stringify(event.id), event]));
  const completed = new Map(
    events.flatMap((event) => {
      const { label, aspect } = event.id.targetCompleted ?? {};
      return label && !aspect && event.completed ? [[canonical(label), event] as const] : [];
    }),
  );
  const results: BuildResult[] = [];
  for (const [index, { target, run }] of requests.entries()) {
    const event = completed.get(`@@//${ROOT}/build:b${index}`);
    if (!event)
      throw new EnvironmentError(
        `Bazel did not build ${target.label}:\n${stderr.complaint}`,
        machineRemedy(stderr.complaint) ?? 'See the log.',
      );
    if (event.completed!.success) {
      const file = run ? layoutFile(events, index) : undefined;
      results.push({ failures: [], layout: file ? await readLayout(batch, file) : undefined });
    } else {
      const causes = event.children?.filter(({ actionCompleted }) => actionCompleted) ?? [];
      const failures = causes.map((id) => actionFailure(batch, id, byId.get(JSON.stringify(id)), stderr.errors));
      results.push({ failures: failures.length > 0 ? failures : [otherFailure(batch, event, stderr.errors)] });
    }
  }
  return results;
}

function layoutFile(events: BuildEvent[], index: number): string | undefined {
  const files = events.flatMap(({ namedSetOfFiles }) => namedSetOfFiles?.files ?? []);
  const file = files.find(({ name }) => name === `${ROOT}/build/b${index}.json`);
  return file && [...(file.pathPrefix ?? []), file.name].join('/');
}

function actionFailure(
  { model, wording }: Batch,
  id: EventId,
  event: BuildEvent | undefined,
  errors: string[],
): Failure {
  const { label, primaryOutput = '' } = id.actionCompleted!;
  const output = mendEncoding(primaryOutput).replace(/^.*\/(?=bazel-out\/)/, '');
  const { message = '', spawn } = event?.action?.failureDetail ?? {};
  // Cells share labels and wording. Only the command line, in which the output's folder shows, tells whose error it is.
  const own = errors.filter((error) => message !== '' && error.includes(message.split('\n')[0]!));
  const error = own.find((each) => each.includes(output)) ?? own[0] ?? message;
  const [, location = '', words = error] = /^(\S.*?:\d+:\d+): (.*)$/s.exec(error) ?? [];
  const text = wording.text(words.replace(/(error executing \S+ command).*/, '$1'));
  const machines =
    (spawn?.code !== undefined && !OWN_FAULTS.has(spawn.code)) ||
    spawn?.spawnExitCode === KILLED ||
    / failed: \(Killed\)/.test(text);
  return {
    kind: machines || machineRemedy(text, { network: false }) ? 'environment' : 'other',
    text,
    label: label && model.show(label),
    place: wording.place(location),
    action: model.files.get(output)?.producer,
  };
}

/** Such as a source file that is missing. */
function otherFailure({ wording }: Batch, { completed }: BuildEvent, errors: string[]): Failure {
  const message = completed!.failureDetail?.message;
  const text = wording.text(message || errors.slice(0, 3).join('\n'));
  return { kind: machineRemedy(text, { network: false }) ? 'environment' : 'other', text };
}

async function readLayout({ caller }: Batch, path: string): Promise<Layout> {
  const { server } = caller.session;
  const [file] = await fetchFiles(server, [path]);
  const { executable, outputs, runfiles, workspace } = JSON.parse(mendEncoding(await readFile(file!, 'utf8'))) as {
    executable: string;
    outputs: string[];
    runfiles: Record<string, string | null>;
    workspace: string;
  };
  const [name, folder] = [posix.basename(executable), `${posix.dirname(executable)}/`];
  const entries = new Map<string, string | null>([[name, executable]]);
  // A launcher finds the program's other outputs beside itself.
  for (const output of outputs) if (output.startsWith(folder)) entries.set(output.slice(folder.length), output);
  for (const [path, source] of Object.entries(runfiles)) entries.set(`${name}.runfiles/${path}`, source);
  const sources = [...new Set([...entries.values()].filter((source) => source !== null))];
  const here = new Map((await fetchFiles(server, sources)).map((local, index) => [sources[index]!, local]));
  return {
    executable: name,
    workingFolder: Object.keys(runfiles).length > 0 ? `${name}.runfiles/${workspace}` : '.',
    files: [...entries].map(([path, source]) => ({ path, source: source && here.get(source)! })),
  };
}
