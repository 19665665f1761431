import { getOrMake } from '../../basics/maps.js';
import type { BuildFile } from '../../model/actions.js';
import type { Configuration, Node } from '../../model/graph.js';
import { Names, repositoryOf } from '../../model/names.js';
import { canonical } from './targets.js';

/** The length of a configuration's hash as cquery and Bazel's errors print it. */
const SHORT_HASH = 7;

/** The graph that the queries of one analysis fill in, with one object for each thing. */
export class Model {
  names = new Names();
  readonly nodes: Node[] = [];
  readonly configurations = new Map<string, Configuration>();
  readonly files = new Map<string, BuildFile>();
  readonly sources = new Map<string, Node>();
  /** The types that found no toolchain, optional ones included, by target platform. */
  readonly unmatchedTypes = new Map<string, string[]>();

  /** By each spelling of a label. Its nodes share one string, and are keyed by their configuration. */
  private readonly labels = new Map<string, { canonical: string; nodes: Map<Configuration | undefined, Node> }>();

  configuration(hash: string): Configuration {
    const id = hash.slice(0, SHORT_HASH);
    return getOrMake(this.configurations, id, () => ({ id, isTool: false }));
  }

  /** With no hash, a source file. */
  node(label: string, hash?: string): Node {
    const { canonical: full, nodes } = getOrMake(this.labels, label, () => {
      const own = canonical(label);
      return getOrMake(this.labels, own, () => ({ canonical: own, nodes: new Map() }));
    });
    const configuration = hash ? this.configuration(hash) : undefined;
    return getOrMake(nodes, configuration, () => {
      const node: Node = {
        label: full,
        canonical: full,
        dependencies: [],
        dependents: [],
        toolchains: [],
        actions: [],
      };
      if (configuration) node.configuration = configuration;
      this.nodes.push(node);
      return node;
    });
  }

  file(path: string): BuildFile {
    return getOrMake(this.files, path, () => ({ path }));
  }

  /** A label of Bazel's, in any of its spellings, as the workspace would write it. */
  show(label: string): string {
    return this.names.show(canonical(label));
  }

  /** Call it once all nodes are there, and the names are known. */
  nameNodes(): void {
    const shown = new Map<string, string>();
    for (const node of this.nodes) {
      node.label = getOrMake(shown, node.canonical, () => this.names.show(node.canonical));
      if (node.configuration) continue;
      const repository = repositoryOf(node.canonical);
      const path = node.canonical
        .slice(node.canonical.indexOf('//') + 2)
        .replace(/^:|(:)/, (_, colon) => (colon ? '/' : ''));
      if (repository === '') this.sources.set(path, node);
      else for (const folder of ['external', '..']) this.sources.set(`${folder}/${repository}/${path}`, node);
    }
  }
}
