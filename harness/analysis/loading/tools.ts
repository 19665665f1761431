import { posix } from 'node:path';
import { lastSegment } from '../../basics/paths.js';
import type { Binary } from '../../binaries/facts.js';
import { libraryPathsIn } from '../../binaries/library-paths.js';
import { scriptEntry } from '../../binaries/text-files.js';
import { sysrootName } from '../../guesses/sysroot-name.js';
import { isGenerated, realFile, type Action, type BuildFile } from '../../model/actions.js';
import { repositoryAt } from '../../model/host-use.js';
import { VISUAL_CPP_RUNTIME } from '../../platforms/base-system.js';
import { misfit } from '../../platforms/fit.js';
import type { Machine } from '../../platforms/platform.js';
import type { CheckContext } from '../check-context.js';
import { byPath, inputsOf } from '../programs/locate.js';
import { textOf, type Programs, type StartedProgram } from '../programs/programs.js';
import { binaryOf, BuildFiles, EXECUTION_ROOT, fromTree, inTree } from './build-files.js';
import { treeOf, type FileTree } from './file-tree.js';
import { judgeLoading, type StartPlace } from './native-file.js';
import type { Obstacle } from './obstacle.js';
import { interpreterObstacle, scriptObstacle } from './scripts.js';

const LIBRARY = /\.(so(\.[\d.]+)?|dylib|dll)$|\.framework\//i;

const builders = new WeakMap<Machine, { machine: Machine; plain: WeakSet<Binary> }>();

/** An exec machine with what builders have installed, and the programs that were seen to need no more than that. */
function builderOf(builder: Machine): { machine: Machine; plain: WeakSet<Binary> } {
  if (!builders.has(builder)) {
    const machine = { ...builder, libraries: [...(builder.libraries ?? []), ...VISUAL_CPP_RUNTIME] };
    builders.set(builder, { machine, plain: new WeakSet() });
  }
  return builders.get(builder)!;
}

/** Why a program that an action surely starts will not start on `machine`. */
export function judgeTool(
  context: CheckContext,
  action: Action,
  programs: Programs,
  { files: [file], wrapper }: StartedProgram,
  builder: Machine,
): Obstacle[] {
  const { machine, plain } = builderOf(builder);
  const real = realFile(file!);
  const text = textOf(context, real);
  if (text !== undefined) {
    const isDirect = wrapper === undefined && posix.normalize(action.argv[0]!.replaceAll('\\', '/')) === file!.path;
    // On Windows, bash starts a `#!` script itself.
    const script = isDirect || machine.os !== 'windows' ? scriptObstacle(file!.path, text, machine) : undefined;
    const { shebang } = scriptEntry(text);
    const isInput = (name: string): boolean => inputsOf(action).some(({ path }) => lastSegment(path) === name);
    const obstacle = script ?? (shebang ? interpreterObstacle(shebang, machine, isInput) : undefined);
    return obstacle ? [obstacle].filter((each) => !isOfThisMachine(each, real)) : [];
  }
  const binary = binaryOf(context, real);
  if (binary?.kind !== 'executable' || plain.has(binary) || misfit(binary, machine)) return [];

  const native = new BuildFiles().nativeFile(file!, binary, '', true);
  // Most programs need the base system alone, and then the inputs need not be read.
  if (judgeLoading(native, { tree: treeOf(new Map()), machine }).obstacles.length === 0) {
    plain.add(binary);
    return [];
  }
  const around = { ...startPlaceOf(context, action, programs, real, binary), machine };
  return judgeLoading(native, around).obstacles.flatMap((each) => {
    if (each.code === 'library-misplaced' || each.code === 'library-misnamed') each.excuse ??= sysrootName(each.at);
    return isOfThisMachine(each, real) ? [] : each;
  });
}

/** What a repository rule or the build took from a Nix store, the exec machine has taken from its own. */
function isOfThisMachine(obstacle: Obstacle, file: BuildFile): boolean {
  const isAbsolute = obstacle.code === 'build-machine-path' && (obstacle.folder ?? obstacle.name).startsWith('/');
  return isAbsolute && (isGenerated(file) || isFetched(file.path));
}

const isFetched = (path: string): boolean => /^(external|\.\.)\//.test(path);

function startPlaceOf(
  context: CheckContext,
  action: Action,
  { wrappers }: Programs,
  program: BuildFile,
  binary: Binary,
): Omit<StartPlace, 'machine'> {
  const inputs = inputsOf(action);
  const files = new BuildFiles();
  for (const input of inputs.filter(({ path }) => LIBRARY.test(path) || binary.interpreter === path)) {
    for (const file of [input, realFile(input)]) files.add(file, { binary: binaryOf(context, realFile(input)) });
  }
  const declared = treeOf(files.entries);
  const byInput = new Map(inputs.map((input) => [input.path, input]));
  const tree: FileTree = {
    lookalikes: declared.lookalikes,
    open(wanted) {
      const path = fromTree(posix.normalize(wanted));
      const opened = declared.open(wanted);
      // A sandbox links to a fetched program, whose $ORIGIN is then the whole repository. A folder is not listed.
      if (opened || path === undefined || !(isFetched(path) || byPath(path, byInput))) return opened;
      const file = byPath(path, byInput);
      if (file && !context.canRead(file)) return { path: inTree(path), entry: {} };
      const facts = context.observation.evidence.headers.get(path);
      return facts?.kind === 'binary' ? { path: inTree(path), entry: facts.binaries[0]! } : undefined;
    },
  };
  const texts = [
    ...action.argv,
    ...Object.entries(action.env).map((pair) => pair.join('=')),
    ...wrappers.map(({ file }) => textOf(context, realFile(file)) ?? ''),
  ];
  const home = isGenerated(program) ? undefined : repositoryAt(program.path);
  // The libraries in a compiler's sysroot are the target's.
  const sysroots = [...texts.join(' ').matchAll(/(?:--sysroot[= ]|-isysroot ?)([^\s/]\S*)/g)].map(([, path]) =>
    inTree(`${path}/`),
  );
  // Windows also looks for DLLs along PATH.
  const folders = binary.format === 'pe' ? (action.env.PATH?.split(';') ?? []) : [];
  return {
    tree,
    workingFolders: [EXECUTION_ROOT],
    told: [...texts.flatMap(libraryPathsIn), ...folders.filter((each) => !/^([A-Za-z]:|\/|$)/.test(each))],
    isMeant: ({ path }) =>
      !sysroots.some((each) => path.startsWith(each)) && (home === undefined || repositoryAt(fromTree(path)!) === home),
  };
}
