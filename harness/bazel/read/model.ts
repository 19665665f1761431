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
  readonly nodes = new Map<string, Node>();
  readonly configurations = new Map<string, Configuration>();
  readonly files = new Map<string, BuildFile>();
  readonly sources = new Map<string, Node>();
  /** The types that found no toolchain, optional ones included, by target platform. */
  readonly unmatchedTypes = new Map<string, string[]>();

  configuration(hash: string): Configuration {
    const id = hash.slice(0, SHORT_HASH);
    return getOrMake(this.configurations, id, () => ({ id, isTool: false }));
  }

  /** With no hash, a source file. */
  node(label: string, hash?: string): Node {
    const full = canonical(label);
    return getOrMake(this.nodes, `${full} ${hash?.slice(0, SHORT_HASH)}`, () => {
      const own = { label: full, canonical: full, dependencies: [], dependents: [], toolchains: [], actions: [] };
      return hash ? { ...own, configuration: this.configuration(hash) } : own;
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
    for (const node of this.nodes.values()) {
      node.label = this.names.show(node.canonical);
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
