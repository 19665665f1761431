import { getOrMake } from '../../basics/maps.js';
import { lastSegment } from '../../basics/paths.js';
import { LIBSTDCXX } from '../../binaries/formats/elf-linking.js';
import { leadsTo } from '../../binaries/library-paths.js';
import type { Opened } from '../../binaries/tree.js';
import { compareVersions, newestVersion } from '../../basics/versions.js';
import { libraryPath } from '../../guesses/library-path.js';
import type { Needs } from '../../model/needs.js';
import { glibcxxFor, hasLibrary, isDeclared } from '../../platforms/base-system.js';
import type { Machine } from '../../platforms/platform.js';
import type { CodedObstacle } from '../../problems/obstacles.js';
import { nameKey } from './file-tree.js';
import { flawsOf } from './flaws.js';
import { isSameKind, load, type Load, type MissingLibrary, type NativeFile, type SearchPaths } from './loader.js';
import { highestNeeds } from './needs.js';
import type { Obstacle } from './obstacle.js';
import { isExtension } from './python.js';

/** Where a file is started. */
export interface StartPlace extends SearchPaths {
  machine: Machine;
  /** The tree is the whole file system. */
  isImage?: boolean;
  /** The tree is a wheel, whose programs too are started by a Python. */
  isWheel?: boolean;
  /** Where a launcher or the environment tells the loader to look, as written. `null`: a launcher was not read. */
  told?: (string | null)[];
  /** Whether a library that the tree has elsewhere was meant for this program. Default: it was. */
  isMeant?: (library: Opened) => boolean;
  /** What the loader finds is the same on every machine, so a place that is judged for many keeps it here. */
  loads?: Map<NativeFile, Load>;
}

export interface Loading {
  obstacles: Obstacle[];
  needs: Needs;
}

/** A store, or what Bazel names in an output base and its sandboxes. No other machine has them. */
const BUILD_FOLDER =
  /^\/(nix|gnu)\/store\/|\/(execroot|_bazel_[^/]+|bazel-(out|execroot|working-directory|source-roots)|external\/[^/]*[+~][^/]*)\/|^(bazel-out|external)\//;
const HOME_FOLDER = /^\/(home|Users|root)\//;
const SYSTEM_LOADER = /^(\/usr)?\/lib(32|64|exec)?\/|^\/system\/bin\//;

/** What the process that loads a plugin has loaded already. The DLLs are those that delvewheel leaves to Python. */
const HOST_LIBRARIES: { library: RegExp; isFor: (file: NativeFile, around: StartPlace) => boolean }[] = [
  {
    library:
      /(^|\/)(python\d+t?(_d)?\.dll|python-native\.dll|vcruntime140(_1)?\.dll|libpy(thon|py)[\d.]*[a-z]?(-c)?\.(so[\d.]*|dylib|dll))$|Python3?\.framework\//i,
    isFor: ({ path, binary }, { isWheel }) => isWheel === true || isExtension(path, binary),
  },
  { library: /^(node\.exe|libnode\.(so[\d.]*|dll))$/i, isFor: ({ binary }) => binary.kind === 'library' },
  { library: /(^|\/)(lib)?(jvm|jawt)\.(so|dylib|dll)$/i, isFor: ({ binary }) => binary.kind === 'library' },
];

export function isOnBuildMachine(path: string, machine: Machine): boolean {
  if (isDeclared(machine, path) || (machine.os === 'nixos' && path.startsWith('/nix/'))) return false;
  return BUILD_FOLDER.test(path);
}

/**
 * Whether the loader finds all that a file needs. A library is judged more mildly than a program: the program that
 * loads it may have loaded the rest. `judged` is for a run over many libraries, each of which is then looked into once.
 */
export function judgeLoading(file: NativeFile, around: StartPlace, judged?: Set<string>): Loading {
  const { machine, tree, isImage, told = [] } = around;
  const isLedTo = ({ path }: Opened): boolean => told.some((each) => each !== null && leadsTo(each, path));
  const isProgram = file.binary.kind === 'executable';
  const mayServe = (library: Opened): boolean =>
    isSameKind(library.entry.binary!, file.binary) && (around.isMeant?.(library) ?? true);
  const obstacle = (cause: CodedObstacle, isProven: boolean, asker = file): Obstacle =>
    // Each cause is new, and a spread of so many shapes is slow.
    Object.assign(cause, { isProven, members: [] }, asker !== file && { through: asker.path });
  const loader = isProgram ? loaderCause(file, around) : undefined;
  // A loader of its own has default folders of its own.
  if (loader) {
    return { obstacles: [obstacle(loader, loader.code !== 'not-in-base-system')], needs: { glibc: file.binary.glibc } };
  }

  const { files, found, missing } =
    around.loads && !judged ? getOrMake(around.loads, file, () => load(file, around)) : load(file, around, judged);
  for (const { path } of files) judged?.add(path);
  const obstacles = flawsOf(file, around);
  const libraries: string[] = [];
  for (const each of missing) {
    const lookalikes = tree.lookalikes(each.name);
    const isIt = (library: Opened): boolean =>
      (!isProgram || isLedTo(library)) && mayServe(library) && nameKey(library.path) === nameKey(each.name);
    if (lookalikes.some(isIt) && !isOnBuildMachine(each.name, machine)) continue;
    const isHosts = HOST_LIBRARIES.some(({ library, isFor }) => library.test(each.name) && isFor(file, around));
    if (!isImage && (isProvided(each, machine) || (isHosts && !isOnBuildMachine(each.name, machine))))
      libraries.push(each.name);
    else {
      const cause = missingCause(each, lookalikes.filter(mayServe), around);
      const isSystem = cause.code === 'not-in-base-system';
      if (isSystem) libraries.push(each.name);
      const isProven = isProgram ? !isSystem : ['build-machine-path', 'library-has-no-soname'].includes(cause.code);
      const excuse = cause.code === 'library-misplaced' ? libraryPath(told) : undefined;
      obstacles.push(Object.assign(obstacle(cause, isProven, each.neededBy), { excuse }));
    }
  }

  const spare = found.has(LIBSTDCXX) || (isProgram && told.length === 0) ? undefined : anyLibstdcxx(file, around);
  const libstdcxx = found.get(LIBSTDCXX) ?? (spare && (!isProgram || isLedTo(spare)) ? spare : undefined);
  const versions = files.map((each) => {
    const { causes, needs } = versionsOf(each, machine, libstdcxx);
    for (const cause of causes) {
      const excuse = spare && cause.code === 'needs-newer-libstdcxx' ? libraryPath(told) : undefined;
      obstacles.push({ ...obstacle(cause, true, each), excuse });
    }
    return needs;
  });
  return { obstacles, needs: highestNeeds([...versions, { libraries }]) };
}

/** For a library that no program of the tree is seen to load, such as a plugin. It may never be used. */
export function judgeVersions(file: NativeFile, around: StartPlace): Loading {
  const libstdcxx = file.binary.linking?.cxxVersions && anyLibstdcxx(file, around);
  const { causes, needs } = versionsOf(file, around.machine, libstdcxx);
  const obstacles = causes.map((cause): Obstacle => ({ ...cause, isProven: true, members: [] }));
  return { obstacles: [...flawsOf(file, around), ...obstacles], needs };
}

/** One of which nothing is assumed, since it is not known which would be loaded. */
function anyLibstdcxx({ binary }: NativeFile, { tree }: StartPlace): Opened | undefined {
  const library = tree.lookalikes(LIBSTDCXX).find(({ entry }) => isSameKind(entry.binary!, binary));
  return library && { path: library.path, entry: {} };
}

function loaderCause({ binary: { interpreter } }: NativeFile, around: StartPlace): CodedObstacle | undefined {
  const { tree, machine, isImage, workingFolders = [] } = around;
  if (interpreter === undefined) return undefined;
  const paths = interpreter.startsWith('/')
    ? [interpreter]
    : workingFolders.map((folder) => `${folder}/${interpreter}`);
  if (paths.some((path) => tree.open(path))) return undefined;
  const loader = { what: 'loader', name: interpreter } as const;
  if (isOnBuildMachine(interpreter, machine)) return { code: 'build-machine-path', ...loader };
  if (isImage) return { code: 'not-in-image', ...loader };
  const isThere = SYSTEM_LOADER.test(interpreter) || isDeclared(machine, interpreter) || machine.os !== 'linux';
  return isThere ? undefined : { code: 'not-in-base-system', ...loader };
}

function isProvided({ name, searchPath }: MissingLibrary, machine: Machine): boolean {
  if (hasLibrary(machine, name.replace(/^(\/usr)?\/lib(64)?\/([^/]+-linux-[^/]+\/)?(?=[^/]+\.so)/, ''))) return true;
  const places = name.startsWith('@rpath/') ? searchPath.map((folder) => `${folder}/${name.slice(7)}`) : [];
  // Xcode adds Swift's folder to every program, and only Swift's libraries are there.
  const isSwift = /^@rpath\/libswift/.test(name);
  if (places.some((path) => hasLibrary(machine, path) && (isSwift || !path.startsWith('/usr/lib/swift')))) return true;
  return searchPath.some((folder) => folder.startsWith('/') && isDeclared(machine, `${folder}/${lastSegment(name)}`));
}

function missingCause({ name, searchPath }: MissingLibrary, elsewhere: Opened[], around: StartPlace): CodedObstacle {
  const { machine, isImage } = around;
  const library = { what: 'library', name } as const;
  if (isOnBuildMachine(name, machine)) {
    return name.startsWith('bazel-out/')
      ? { code: 'library-has-no-soname', name }
      : { code: 'build-machine-path', ...library };
  }
  const keyOf = machine.os === 'linux' ? lastSegment : nameKey;
  const named = elsewhere.find(({ path }) => keyOf(path) === keyOf(name));
  // An archive may be unpacked in the very home folder that its program asks for.
  const isAtHome = (path: string): boolean => !isImage && HOME_FOLDER.test(path) && path.endsWith(named!.path);
  if (named && [name, ...searchPath.map((each) => `${each}/${name}`)].some(isAtHome))
    return { code: 'not-in-base-system', ...library };
  if (named) return { code: 'library-misplaced', name, at: named.path, searchPath };
  if (elsewhere[0]) return { code: 'library-misnamed', name, at: elsewhere[0].path };
  const folder = searchPath.find((each) => /^[^$@]/.test(each) && isOnBuildMachine(`${each}/`, machine));
  if (folder) return { code: 'build-machine-path', ...library, folder };
  if (isImage) return { code: 'not-in-image', ...library };
  // An absolute search path leads out of the tree, to where the machine's owner may install it.
  const leadsOut = searchPath.some((each) => each.startsWith('/') && !each.startsWith('/usr/lib/swift'));
  return /^[@$]/.test(name) && !leadsOut
    ? { code: 'library-not-found', name, searchPath }
    : { code: 'not-in-base-system', ...library };
}

function versionsOf(
  { binary }: NativeFile,
  machine: Machine,
  libstdcxx?: Opened,
): { causes: CodedObstacle[]; needs: Needs } {
  const wanted = binary.linking?.cxxVersions ?? [];
  const macos = machine.os === 'macos' && binary.kind !== 'object' ? binary.macos?.[machine.cpu] : undefined;
  const causes: CodedObstacle[] = [];
  for (const name of wanted) {
    const [family = '', version = ''] = name.split('_');
    const offered = libstdcxx?.entry.binary?.linking?.offersCxxVersions?.find((each) => each.startsWith(family));
    if (offered && compareVersions(version, offered.split('_')[1]!) > 0) {
      causes.push({ code: 'needs-newer-libstdcxx', name, has: offered, at: libstdcxx!.path });
    } else if (!libstdcxx && machine.glibcxx && compareVersions(glibcxxFor(name) ?? '0', machine.glibcxx) > 0) {
      causes.push({ code: 'needs-newer-libstdcxx', name, has: `GLIBCXX_${machine.glibcxx}` });
    }
  }
  if (macos && machine.macos && isNewerMacos(macos, machine.macos)) {
    causes.push({ code: 'needs-newer-macos', name: macos, has: machine.macos });
  }
  const glibcxx = libstdcxx ? undefined : newestVersion(wanted.map(glibcxxFor));
  // One newer libstdc++ brings both of its versions.
  return { causes: causes.slice(0, 1), needs: { glibc: binary.glibc, glibcxx, macos } };
}

/** A platform's `15` stands for every 15.x. */
export function isNewerMacos(needed: string, has: string): boolean {
  return compareVersions(needed.split('.', has.split('.').length).join('.'), has) > 0;
}
