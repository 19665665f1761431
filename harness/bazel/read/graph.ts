import { EnvironmentError } from '../../basics/errors.js';
import { getOrMake } from '../../basics/maps.js';
import type { Node } from '../../model/graph.js';
import { fromByteString } from '../unstable/encoding.js';
import type { Model } from './model.js';
import type { CallOptions } from '../server/server.js';
import type { BazelClient } from '../server/session.js';

const ARROW = '" -> "';
const NODE = /^(.*) \((\w+)\)$/;

/** Links every target below `root` to its dependencies, toolchains, toolchain types and platforms. */
export async function readGraph(
  client: BazelClient,
  model: Model,
  root: string,
  meanwhile: CallOptions['meanwhile'],
): Promise<void> {
  const known = new Map<string, Node | undefined>();
  const nodeOf = (name: string): Node | undefined =>
    getOrMake(known, name, () => {
      const [, label, hash] = NODE.exec(fromByteString(name)) ?? [];
      return label === undefined ? undefined : model.node(label, hash === 'null' ? undefined : hash);
    });
  const { ok, stderr } = await client.ask(
    'cquery',
    [root],
    `deps(${root})`,
    ['--output=graph', '--nograph:factored', '--graph:node_limit=-1'],
    {
      large: true,
      meanwhile,
      onLine(line) {
        const arrow = line.indexOf(ARROW);
        if (arrow < 0) return;
        const from = nodeOf(line.slice(line.indexOf('"') + 1, arrow));
        const to = nodeOf(line.slice(arrow + ARROW.length, -1));
        if (!from || !to) return;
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
