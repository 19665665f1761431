import { groupBy } from '../../basics/group.js';
import { lastSegment } from '../../basics/paths.js';
import type { HostUse, HostUses } from '../../model/host-use.js';
import type { RepositoryEvent } from '../unstable/repository-log.js';
import { STAND_INS } from './host.js';

/** `http_archive` and its like. They read `ctx.os` only for the environment, and run only git and patches. */
const STOCK_RULE = /\/bazel_tools\/tools\/build_defs\/repo\//;
const NAMES_HOST_PLATFORM = /@platforms\/\/host|@local_config_platform\/\//;
const SHELL = /^(ba|da|z)?sh$|\.(sh|bash)$/;
/** What they make or copy is for this machine, whatever Bazel says that it is. */
const COMPILER = /^([\w.]+-)*(cc|c\+\+|gcc|g\+\+|clang(\+\+)?|cl|go|rustc|cargo|swiftc|javac|c?make)(-[\d.]+)?$/;
const COPIER = /^(cp|ln|install|rsync)$/;

/** What each repository and extension in a log did with the host. `folders` hold Bazel's and the workspace's own files. */
export function hostUsesIn(events: RepositoryEvent[], folders: string[]): HostUses {
  const spell = (path: string): string => `${path.replaceAll('\\', '/').toLowerCase()}/`;
  const own = folders.map(spell);
  const isOutside = (path = ''): boolean =>
    /^([A-Za-z]:)?[\\/]/.test(path) && !own.some((folder) => spell(path).startsWith(folder));
  const owners = [...groupBy(events, ({ owner }) => owner)];
  return Object.fromEntries(owners.map(([owner, some]) => [owner, hostUseIn(some, isOutside)]));
}

function hostUseIn(all: RepositoryEvent[], isOutside: (path?: string) => boolean): HostUse | undefined {
  const located = all.filter(({ kind }) => kind !== 'os');
  if (located.length > 0 && located.every(({ location }) => STOCK_RULE.test(location))) {
    const isArchive =
      located.some(({ kind }) => kind === 'download') && !located.some(({ kind }) => kind === 'execute');
    return isArchive ? { downloads: true, isArchive } : undefined;
  }
  const use: HostUse = {};
  const [hostFiles, programs] = [new Set<string>(), new Set<string>()];
  for (const { kind, values, owner } of all) {
    const [first = '', second = ''] = values;
    const program = lastSegment(first.replaceAll('\\', '/')).replace(/\.exe$/i, '');
    const isStandIn = Object.hasOwn(STAND_INS, program) && !isOutside(first);
    if (kind === 'which') programs.add(program);
    if (kind === 'os' || (kind === 'file' && NAMES_HOST_PLATFORM.test(second))) use.readsPlatform = true;
    else if (kind === 'download') use.downloads = true;
    else if (kind === 'which' && !isStandIn) use.findsPrograms = true;
    else if (kind === 'symlink' && isOutside(first)) hostFiles.add(pathIn(owner, second));
    else if (kind === 'execute') {
      // A script may call `uname`.
      if (Object.hasOwn(STAND_INS, program) || SHELL.test(program)) use.readsPlatform = true;
      if (!isStandIn && !(SHELL.test(program) && /^uname( -\w+)*$/.test(values.at(-1)!))) use.runsPrograms = true;
      const isInstalled = !/[\\/]/.test(first) || isOutside(first);
      const seesRealMachine = /^(uname|arch)$/.test(program) && !isStandIn;
      const copies = COPIER.test(program) && values.slice(1).some(isOutside);
      if (seesRealMachine || copies || (isInstalled && COMPILER.test(program))) hostFiles.add('');
    }
  }
  if (use.findsPrograms) use.programs = [...programs];
  if (hostFiles.size > 0) use.hostFiles = [...hostFiles];
  return Object.keys(use).some((key) => key !== 'downloads') ? use : undefined;
}

function pathIn(repository: string, path: string): string {
  return path.replaceAll('\\', '/').split(`/${repository}/`).slice(1).join(`/${repository}/`);
}
