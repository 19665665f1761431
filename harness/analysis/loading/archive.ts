import { getOrMake, remembering } from '../../basics/maps.js';
import { lastSegment } from '../../basics/paths.js';
import type { FileFacts, MemberTree } from '../../binaries/facts.js';
import { unpackedAtRoot } from '../../guesses/unpacked-at-root.js';
import { misfit } from '../../platforms/fit.js';
import type { Machine } from '../../platforms/platform.js';
import { treeOf } from './file-tree.js';
import { isMadeUpFor } from './flaws.js';
import { judgeImage } from './image.js';
import type { Load, NativeFile } from './loader.js';
import { judgeLoading, judgeVersions, type Loading, type StartPlace } from './native-file.js';
import { highestNeeds } from './needs.js';
import { distinctObstacles, isAboutVersion, isFlaw, type Obstacle } from './obstacle.js';
import { extensionJudge, isTagFor, tagOf } from './python.js';
import { interpreterObstacle } from './scripts.js';
import { installedSystemPaths } from './system-folders.js';

/** They are the same for every platform. */
const judgedImages = new WeakMap<MemberTree, Obstacle[]>();

/** Whether the programs in each archive, folder and image of a file start. */
export function judgeTrees({ trees = [], deb }: FileFacts, machine: Machine): Loading {
  const all = trees.map((tree): Loading => {
    if (tree.image && !judgedImages.has(tree)) judgedImages.set(tree, judgeImage(tree));
    const { obstacles, needs } = tree.image
      ? { obstacles: judgedImages.get(tree)!, needs: {} }
      : judgeArchive(tree, machine);
    if (tree.members.length === 0) return { obstacles, needs };
    return { obstacles: obstacles.map((each) => ({ ...each, members: [...tree.members, ...each.members] })), needs };
  });
  // What a Debian package depends on is installed with it.
  const obstacles = all
    .flatMap((each) => each.obstacles)
    .filter(({ code }) => code !== 'not-in-base-system' || !deb?.hasDepends);
  return { obstacles: distinctObstacles(obstacles), needs: highestNeeds(all.map(({ needs }) => needs)) };
}

/** What holds for an archive on every platform. */
function layoutOf(entries: MemberTree['entries']) {
  const paths = [...entries.keys()];
  const place = {
    isWheel: paths.some((path) => /^[^/]+\.dist-info\/WHEEL$/.test(path)),
    tree: treeOf(entries),
    systemPaths: installedSystemPaths(entries),
    told: [...new Set([...entries.values()].flatMap(({ libraryPaths = [] }) => libraryPaths))],
    loads: new Map<NativeFile, Load>(),
  };
  const natives: NativeFile[] = [];
  const scripts: { path: string; shebang: string }[] = [];
  for (const [path, { binary, shebang }] of entries) {
    if (binary && binary.kind !== 'object') natives.push({ path: `/${path}`, binary });
    if (shebang && /^((usr\/)?(local\/)?|[^/]+\/)s?bin\/[^/]+$/.test(path)) scripts.push({ path, shebang });
  }
  const isAtRoot = remembering((library: string) => unpackedAtRoot(paths, library));
  return { place, natives, scripts, isAtRoot, names: new Set(paths.map(lastSegment)) };
}

const layouts = new WeakMap<MemberTree, ReturnType<typeof layoutOf>>();

function judgeArchive(tree: MemberTree, machine: Machine): Loading {
  const { place, natives, scripts, isAtRoot, names } = getOrMake(layouts, tree, () => layoutOf(tree.entries));
  const { isWheel } = place;
  const around: StartPlace = { ...place, machine };
  const files = natives.filter(({ binary }) => !misfit(binary, machine));
  // With no program, the libraries are what the archive is for, as in a wheel.
  const isForLibraries = isWheel || !files.some(({ binary }) => binary.kind === 'executable');
  const binaries = files.map(({ binary }) => binary);
  const judgeExtension = extensionJudge(files, machine);
  // In a wheel, a module's tag says which machines the wheel is for.
  const misnamed = (file: NativeFile): Obstacle[] =>
    judgeExtension(file).map((each) => ({ ...each, isWarning: !isWheel || isTagFor(tagOf(file.path) ?? '', machine) }));
  const excuseOf = (each: Obstacle) =>
    each.excuse ?? (each.code === 'library-misplaced' ? isAtRoot(each.at) : undefined);
  const judgedLibraries = new Set<string>();
  const judged = files.map((file): Loading => {
    const { obstacles, needs } =
      file.binary.kind === 'executable'
        ? judgeLoading(file, around)
        : isForLibraries && !judgedLibraries.has(file.path)
          ? judgeLoading(file, around, judgedLibraries)
          : judgeVersions(file, around);
    return {
      obstacles: [...obstacles, ...misnamed(file)]
        .filter((each) => !isMadeUpFor(each, binaries))
        .map((each) => Object.assign(each, { excuse: excuseOf(each), members: [file.path.slice(1)] })),
      needs,
    };
  });

  const ofScripts = scripts.flatMap(({ path, shebang }) => {
    const obstacle = interpreterObstacle(shebang, machine, (name) => names.has(name));
    return obstacle ? { ...obstacle, members: [path] } : [];
  });
  const obstacles = [...judged.flatMap((each) => each.obstacles), ...ofScripts];
  return {
    // What seems absent from an archive that broke off may be in the rest of it.
    obstacles: obstacles.filter((each) => tree.isWhole || isAboutVersion(each) || (isFlaw(each) && each.isProven)),
    needs: highestNeeds(judged.map(({ needs }) => needs)),
  };
}
