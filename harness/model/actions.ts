import type { Node } from './graph.js';

/** A source or an output of the build. There is one object for each path. */
export interface BuildFile {
  /** From the execution root. */
  path: string;
  /** Absent for a source. */
  producer?: Action;
  /** Known only of an output. */
  isFolder?: boolean;
  /** For a file that Bazel knows only as a part of this folder. */
  folder?: BuildFile;
}

/** Bazel's own nested sets. They share their parts, so walk them with `filesIn`. */
export interface FileSet {
  files: BuildFile[];
  sets: FileSet[];
}

export interface Action {
  owner: Node;
  mnemonic: string;
  /** `spawn` runs a program in the build. `runfiles` stands for a tool's runfiles, which are its inputs. */
  kind: 'spawn' | 'symlink' | 'write' | 'runfiles' | 'other';
  /** With the arguments of `use_param_file` in place. */
  argv: string[];
  env: Record<string, string>;
  inputs: FileSet;
  /** The label of the platform that it landed on. */
  platform: string;
  /** It may not run remotely, so it runs where Bazel does, whichever platform it landed on. */
  isLocal?: boolean;
  /** For a link made by `declare_symlink`: its text. Bazel does not follow it. */
  linkTo?: string;
  /** For `write`: the text, when Bazel tells it. */
  text?: string;
  /** The arguments in the param files among its inputs, by path. */
  paramFiles?: Record<string, string[]>;
}

/** Each file once. The sets in `visited` are passed over, and those walked are added to it. */
export function filesIn(root: FileSet, visited = new Set<FileSet>()): BuildFile[] {
  const found = new Set<BuildFile>();
  const waiting = [root];
  for (let set; (set = waiting.pop());) {
    if (visited.has(set)) continue;
    visited.add(set);
    for (const file of set.files) found.add(file);
    for (const part of set.sets) waiting.push(part);
  }
  return [...found];
}

export function isGenerated({ path }: BuildFile): boolean {
  return path.startsWith('bazel-out/');
}

/** The file that a symlink action's output points at. */
export function linkedFile({ producer }: BuildFile): BuildFile | undefined {
  const inputs = producer?.kind === 'symlink' ? filesIn(producer.inputs) : [];
  return inputs.length === 1 ? inputs[0] : undefined;
}

/** The file at the end of a chain of symlink actions. */
export function realFile(file: BuildFile): BuildFile {
  const linked = linkedFile(file);
  return linked ? realFile(linked) : file;
}

/** The actions that must run to make `sets`, and every file on the way. */
export function neededFor(sets: FileSet[]): { actions: Set<Action>; files: Set<BuildFile> } {
  const needed = { actions: new Set<Action>(), files: new Set<BuildFile>() };
  const visited = new Set<FileSet>();
  const waiting = [...sets];
  for (let set; (set = waiting.pop());) {
    for (const file of filesIn(set, visited)) {
      needed.files.add(file);
      if (!file.producer || needed.actions.has(file.producer)) continue;
      needed.actions.add(file.producer);
      waiting.push(file.producer.inputs);
    }
  }
  return needed;
}
