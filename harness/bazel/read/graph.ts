import { EnvironmentError } from '../../basics/errors.js';
import type { Node } from '../../model/graph.js';
import { fromByteString } from '../unstable/encoding.js';
import type { Model } from './model.js';
import type { BazelClient } from '../server/session.js';

const EDGE = /^ *"(.*) \((\w+)\)" -> "(.*) \((\w+)\)"$/;

/** Links every target below `root` to its dependencies, toolchains, toolchain types and platforms. */
export async function readGraph(client: BazelClient, model: Model, root: string): Promise<void> {
  const nodeOf = (label: string, hash: string): Node => model.node(label, hash === 'null' ? undefined : hash);
  const { ok, stderr } = await client.ask(
    'cquery',
    [root],
    `deps(${root})`,
    ['--output=graph', '--nograph:factored', '--graph:node_limit=-1'],
    {
      large: true,
      onLine(line) {
        const edge = EDGE.exec(fromByteString(line));
        if (!edge) return;
        const [from, to] = [nodeOf(edge[1]!, edge[2]!), nodeOf(edge[3]!, edge[4]!)];
        from.dependencies.push(to);
        to.dependents.push(from);
      },
    },
  );
  if (!ok) {
    throw new EnvironmentError(
      `Bazel analysed the targets, but could not list their dependencies:\n${stderr.complaint}`,
      'Run again, and leave the workspace unchanged while the run lasts.',
    );
  }
  // Bazel's order depends on hashes, and messages name the first of several.
  const byLabel = (a: Node, b: Node): number => (a.canonical < b.canonical ? -1 : Number(a.canonical > b.canonical));
  for (const { dependencies, dependents } of model.nodes)
    for (const nodes of [dependencies, dependents]) nodes.sort(byLabel);
}
