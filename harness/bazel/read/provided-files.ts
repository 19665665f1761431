import type { ProvidedFiles } from '../../model/evidence.js';
import type { Node } from '../../model/graph.js';
import { mendEncoding } from './lines.js';
import type { BazelClient } from '../server/session.js';
import { querySet } from '../probes/starlark.js';
import type { Options } from './configurations.js';
import { canonical } from './targets.js';

const FORMAT = `
def format(target):
    options = build_options(target) or {}
    files = getattr(target, "files", None)
    runfiles = getattr(target, "default_runfiles", None)
    links = runfiles.symlinks.to_list() + runfiles.root_symlinks.to_list() if runfiles else []
    return json.encode([
        str(target.label),
        [str(label) for label in (options.get("//command_line_option:platforms") or [])[:1] + [options.get("//command_line_option:host_platform")]],
        [file.path for file in (files.to_list() if files else [])],
        [file.path for file in (runfiles.files.to_list() if runfiles else [])] + [link.target_file.path for link in links],
    ])
`;

/**
 * The outputs and runfiles of each node. cquery's Starlark cannot name a configuration, so those of one target and
 * pair of platforms are taken together.
 */
export async function readProvidedFiles(
  client: BazelClient,
  root: string,
  nodes: Node[],
  optionsOf: (node: Node) => Options | undefined,
): Promise<(ProvidedFiles | null)[]> {
  const answers = new Map<string, ProvidedFiles>();
  const flags = ['--output=starlark', `--starlark:file=${await client.file('handed.cquery', FORMAT)}`];
  await client.ask('cquery', [root], querySet(new Set(nodes.map((node) => node.canonical))), flags, {
    onLine(line) {
      if (!line.startsWith('[')) return;
      const [label, platforms, files, runfiles] = JSON.parse(mendEncoding(line)) as [
        string,
        string[],
        string[],
        string[],
      ];
      const key = [label, ...platforms].map(canonical).join(' ');
      const known = answers.get(key);
      answers.set(key, {
        files: [...(known?.files ?? []), ...files],
        runfiles: new Set([...(known?.runfiles ?? []), ...runfiles]),
      });
    },
  });
  return nodes.map((node) => {
    const { platform, execPlatform } = optionsOf(node) ?? {};
    return answers.get(`${node.canonical} ${platform} ${execPlatform}`) ?? null;
  });
}
