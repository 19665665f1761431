import { getOrMake, remembering } from '../basics/maps.js';

/** What a repository rule or a module extension learnt from, or took from, the machine that Bazel ran on. */
export interface HostUse {
  /** It may have asked for the os or the cpu, so another host may get another repository. */
  readsPlatform?: boolean;
  /** It looked for a program on PATH. */
  findsPrograms?: boolean;
  /** The names that it looked for. */
  programs?: string[];
  runsPrograms?: boolean;
  /** It ran a program that has no stand-in, or read a file, that could tell it what this machine really is. */
  asksMachine?: boolean;
  /** By a guess: it asked a compiler of this machine about itself, or compiled with it. */
  compiler?: 'asked' | 'used';
  downloads?: boolean;
  /** It is an archive that one of Bazel's own rules unpacked, and did none of the rest. */
  isArchive?: boolean;
  /** The paths in it that are links to, or copies of, this machine's own files. The empty path stands for all. */
  hostFiles?: string[];
}

/** By a repository's canonical name, or by `module%extension`. One that did none of this may be left out. */
export type HostUses = Record<string, HostUse | undefined>;

/** The use of a repository together with that of the extension which declared it, or that of an extension. */
export function hostUseOf(uses: HostUses, owner: string): HostUse {
  const parts = owner.split(/[+~]/);
  const { readsPlatform, findsPrograms, runsPrograms, asksMachine } =
    (parts.length > 2 && uses[`${parts[0]!.replace(/^_main$/, '')}%${parts.at(-2)}`]) || {};
  return { readsPlatform, findsPrograms, runsPrograms, asksMachine, ...uses[owner] };
}

export function looksAtHost(uses: HostUses, repository: string): boolean {
  const { readsPlatform, findsPrograms, hostFiles, compiler } = hostUseOf(uses, repository);
  return Boolean(readsPlatform || findsPrograms || hostFiles || compiler);
}

/** Whether the repository describes programs that are installed on this machine, as a detected compiler or JDK does. */
export function isDetected(uses: HostUses, repository: string): boolean {
  const { findsPrograms, runsPrograms, downloads, hostFiles, compiler } = uses[repository] ?? {};
  return !downloads && Boolean(hostFiles || compiler || (findsPrograms && !runsPrograms));
}

/** The canonical name of the repository that a path from the execution root lies in; empty for the workspace itself. */
export function repositoryAt(path: string): string {
  return /^(?:external|\.\.)\/([^/]+)/.exec(path)?.[1] ?? '';
}

/** A repository may link to each of a runtime's thousands of files, and each is asked about in every cell. */
const lookups = new WeakMap<string[], (path: string) => boolean>();

/** Whether a repository took this file from the machine that Bazel ran on. */
export function isHostFile(uses: HostUses, path: string): boolean {
  const hostFiles = uses[repositoryAt(path)]?.hostFiles;
  return hostFiles !== undefined && getOrMake(lookups, hostFiles, () => lookupIn(new Set(hostFiles)))(path);
}

function lookupIn(hostFiles: Set<string>): (path: string) => boolean {
  return remembering((path) => {
    const parts = path.split('/').slice(2);
    return hostFiles.has('') || parts.some((_, at) => hostFiles.has(parts.slice(0, at + 1).join('/')));
  });
}
