import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import which from 'which';
import { kindOf, walk } from '../basics/files.js';
import type { FileFacts } from '../binaries/facts.js';
import { inspectFile } from '../binaries/inspect.js';
import { plain } from '../binaries/listing.js';
import type { Batch } from './analyse.js';
import { Interpreter } from './read/candidates.js';
import { querySet } from './packages/starlark.js';
import { SOUND } from './describe.js';
import { readDeclared, readRules, readUnconfigured } from './read/definitions.js';
import { readProvidedFiles } from './read/provided-files.js';
import { readPlainDependencies } from './read/plain-dependencies.js';
import type { Server } from './server/server.js';

const BAZEL_FILE = /^(BUILD|WORKSPACE|REPO|MODULE)(\.\w+)?$|\.bzl$/;
const FINGERPRINTED = 2 ** 20;
const MOST_WRITTEN = { files: 50, bytes: 256 * 2 ** 10 };
const MAX_LISTED = 200_000;

/** Answers all that the checks have asked of the disk. */
export async function gatherFromDisk({ analysis, client }: Batch): Promise<void> {
  const { contents, headers, listings, payloads, installed } = analysis.evidence;
  const { server } = client.session;
  const { signal } = server.options;
  const each = <T>(read: (file: string, path: string) => Promise<T>) => {
    return async (paths: string[]): Promise<T[]> => {
      const answers: T[] = [];
      for (const [index, file] of (await fetchFiles(server, paths)).entries())
        answers.push(await read(file, paths[index]!));
      return answers;
    };
  };
  await contents.fill(each((file) => server.files.inspect(file, { fingerprinted: FINGERPRINTED }, signal)));
  await headers.fill(
    each<FileFacts>(async (file, path) => {
      if (contents.known.has(path)) return contents.known.get(path)!;
      // An argument may name a whole SDK.
      if (kindOf(file) === 'folder') return plain('folder');
      return server.files.inspect(file, { depth: 0 }, signal);
    }),
  );
  await listings.fill(each((folder) => list(folder, () => true, MAX_LISTED)));
  await payloads.fill(each(holdsPayload));
  await installed.fill((programs) => Promise.all(programs.map((program) => isInstalled(server, program))));
}

async function isInstalled({ options: { runner, signal } }: Server, program: string): Promise<boolean> {
  if (runner.kind === 'host') return (await which(program, { nothrow: true })) !== null;
  return (await runner.exec({ program: '/bin/sh', args: ['-c', 'command -v "$0"', program], signal })).code === 0;
}

/** Answers all that the checks have asked of the disk and of Bazel. */
export async function gatherEvidence(batch: Batch): Promise<void> {
  await gatherFromDisk(batch);
  const { analysis, client, model, wording, described } = batch;
  const { providedFiles, rules, plainDependencies, declared } = analysis.evidence;
  await providedFiles.fill((nodes) => readProvidedFiles(client, SOUND, nodes, (node) => described?.optionsOf(node)));
  await rules.fill(async (nodes) => {
    const definitions = await readRules(client, [SOUND], new Set(nodes.map(({ canonical }) => canonical)));
    return nodes.map((node) => {
      const definition = definitions.get(node.canonical);
      if (!definition && !definitions.isWhole && node.configuration) analysis.unanswered?.rules.add(node);
      if (!definition) return null;
      const { kind, location, attributes } = definition;
      const pairs = kind === 'config_setting' ? [...(attributes.values ?? []), ...(attributes.flag_values ?? [])] : [];
      const flags = pairs.filter((_, index) => index % 2 === 0).map((flag) => model.show(flag));
      return { kind, place: wording.place(location), ...(flags.length > 0 && { flags }) };
    });
  });
  await plainDependencies.fill((nodes) => readPlainDependencies(client, nodes));
  await declared.fill(async () => {
    const definitions = await readDeclared(client, described?.registered ?? [], analysis.registeredByRoot);
    if (!definitions.isWhole) analysis.unanswered?.lists.add('declared');
    return [new Interpreter(definitions, model.names, wording.place, analysis.registeredByRoot).declared()];
  });
  await analysis.evidence.locations.fill(async (labels) => {
    const definitions = await readUnconfigured(client, querySet(labels));
    return labels.map((label) => wording.place(definitions.get(label)?.location ?? '') ?? null);
  });
}

/** Where files of the execution root can be read on this machine. That root itself is empty after an analysis. */
export function fetchFiles(server: Server, paths: string[]): Promise<string[]> {
  const { outputBase, workspace, options } = server;
  const locate = (path: string): string => {
    if (path.startsWith('bazel-out/')) return server.path(outputBase, 'execroot', server.workspaceName, path);
    if (path.startsWith('../')) return server.path(outputBase, 'external', path.slice(3));
    return server.path(path.startsWith('external/') ? outputBase : workspace, path);
  };
  return options.runner.collect(paths.map(locate));
}

/** A repository rule that only configures writes a few small text files. Anything more was downloaded. */
async function holdsPayload(folder: string): Promise<boolean> {
  const names = await list(folder, (name) => !BAZEL_FILE.test(name), MOST_WRITTEN.files + 1);
  if (names.length > MOST_WRITTEN.files) return true;
  for (const file of names.map((name) => join(folder, name))) {
    const stats = await stat(file).catch(() => undefined);
    if (!stats?.isFile()) continue;
    if (stats.size > MOST_WRITTEN.bytes) return true;
    const { kind } = await inspectFile(file, { limits: { depth: 0 } });
    if (kind !== 'script' && kind !== 'data') return true;
  }
  return false;
}

/** The first `limit` files under `root` whose names `keep` accepts. Links count as files. */
async function list(root: string, keep: (name: string) => boolean, limit: number): Promise<string[]> {
  const files: string[] = [];
  for await (const { name, entry } of walk(root, () => [])) {
    if (!entry.isDirectory() && keep(entry.name) && files.push(name) >= limit) break;
  }
  return files.sort();
}
