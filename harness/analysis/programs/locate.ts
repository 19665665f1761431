import { matchesGlob } from '../../basics/glob.js';
import { lastSegment } from '../../basics/paths.js';
import { filesIn, type Action, type BuildFile } from '../../model/actions.js';
import { UNKNOWN } from './words.js';

const flattened = new WeakMap<Action, BuildFile[]>();
/** One action is asked about for each file that it names. */
let latest = new WeakMap<Action, BuildFile[]>();

/** An action's inputs, with each tool's runfiles in place of the file that stands for them. */
export function inputsOf(action: Action): BuildFile[] {
  const known = flattened.get(action) ?? latest.get(action);
  if (known) return known;
  const files: BuildFile[] = [];
  for (const file of filesIn(action.inputs)) {
    if (file.producer?.kind !== 'runfiles') files.push(file);
    else for (const each of inputsOf(file.producer)) files.push(each);
  }
  // Only runfiles are kept: many actions share them, and keeping every action's inputs would take quadratic room.
  if (action.kind === 'runfiles') flattened.set(action, files);
  else latest = new WeakMap([[action, files]]);
  return files;
}

/** The runfiles of the target whose executable `file` is. */
export function runfilesOf(file: BuildFile): BuildFile[] {
  const tree = file.producer?.owner.actions.find(({ kind }) => kind === 'runfiles');
  const files = tree ? inputsOf(tree) : [];
  return files.includes(file) ? files : [];
}

/** The files whose paths end most like `word`, which may be relative to any folder and have unknown parts. */
export function bySuffix(word: string, files: BuildFile[]): BuildFile[] {
  const wanted = word.replaceAll(UNKNOWN, '*').split('/').reverse();
  if (wanted[0]!.replaceAll('*', '').length < 2) return [];
  let best: BuildFile[] = [];
  let bestLength = 1;
  for (const file of files) {
    if (!matchesGlob(wanted[0]!, lastSegment(file.path))) continue;
    const parts = file.path.split('/').reverse();
    let length = 1;
    while (length < Math.min(wanted.length, parts.length) && matchesGlob(wanted[length]!, parts[length]!)) length++;
    if (length > bestLength) [best, bestLength] = [[], length];
    if (length === bestLength) best.push(file);
  }
  return best;
}

/** The file at `path` in the build, or inside one of its folders. */
export function byPath(path: string, files: Map<string, BuildFile>): BuildFile | undefined {
  const own = files.get(path);
  if (own) return own;
  for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
    const folder = files.get(path.slice(0, end));
    // A runfiles tree is no folder until an action runs.
    if (folder) return folder.producer?.kind === 'runfiles' ? undefined : { path, producer: folder.producer, folder };
  }
  return undefined;
}
