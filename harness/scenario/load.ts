import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, messageOf, UsageError, type Mistake } from '../basics/errors.js';
import { formatPlace } from '../basics/place.js';
import { closest } from '../basics/suggest.js';
import { decode } from './decode.js';
import { checkFileSize, draftScenario, shownPath } from './parse.js';
import type { Scenario } from './scenario.js';
import { locateWorkspaces } from './workspace.js';

export type { Scenario } from './scenario.js';

const DEFAULT_FILES = ['toolchain-matrix.yaml', 'toolchain-matrix.yml'];

/** The absolute paths of the scenario files that `paths` name, each once. With no path, the defaults in `cwd`. */
export async function findScenarioFiles(paths: string[], cwd: string): Promise<string[]> {
  const files = new Map<string, string>();
  for (const path of paths.length > 0 ? paths : [await defaultPath(cwd)]) {
    for (const file of await filesAt(path, cwd)) {
      const real = await realpath(file).catch(() => file);
      if (!files.has(real)) files.set(real, file);
    }
  }
  return [...files.values()];
}

/** Throws one `InputError` with the mistakes of all the files. */
export async function loadScenarios(paths: string[], cwd: string = process.cwd()): Promise<Scenario[]> {
  const scenarios = new Map<string, Scenario>();
  let mistakes: Mistake[] = [];
  for (const path of await findScenarioFiles(paths, cwd)) {
    try {
      const { scenario, source } = draftScenario(await readText(path, shownPath(path, cwd)), path, cwd);
      const twin = scenarios.get(scenario.name);
      if (twin) {
        const message = `Two scenarios are named "${scenario.name}"; the other is at ${formatPlace(twin.places.name)}.`;
        source.add({ place: scenario.places.name, message, remedy: 'Give one of them another "name".' });
      } else scenarios.set(scenario.name, scenario);
      // A `workspace` that was set aside as wrong is not one that is missing.
      if (!source.isDamaged(['workspace']))
        for (const mistake of locateWorkspaces(scenario).mistakes) source.add(mistake);
      if (source.mistakeCount > 0) throw source.toError();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      mistakes = mistakes.concat(error.mistakes);
    }
  }
  if (mistakes.length > 0) throw new InputError(mistakes);
  return [...scenarios.values()];
}

async function readText(path: string, file: string): Promise<string> {
  try {
    checkFileSize((await stat(path)).size, file);
    const text = decode(await readFile(path));
    if (text.includes('\0')) throw new Error('it is not UTF-8 or UTF-16 text');
    return text;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const message = `The file cannot be read: ${messageOf(error)}.`;
    throw new InputError([{ place: { file }, message, remedy: 'Name a YAML file that you are allowed to read.' }]);
  }
}

async function defaultPath(cwd: string): Promise<string> {
  const names = await namesIn(cwd);
  if (DEFAULT_FILES.some((name) => names.includes(name))) return '.';
  if (names.includes('scenarios')) return 'scenarios';
  throw new UsageError(
    `There is no toolchain-matrix.yaml and no scenarios folder in ${cwd}.`,
    'Name a scenario, write one with `toolchain-matrix init`, or check a workspace without one: `toolchain-matrix audit`.',
  );
}

async function filesAt(typed: string, cwd: string): Promise<string[]> {
  const path = resolve(cwd, typed);
  const found = await stat(path).catch(() => undefined);
  if (!found) {
    const siblings = await namesIn(dirname(path));
    const likely = closest(basename(path), siblings) ?? closest(`${basename(path)}.yaml`, siblings);
    const remedy = likely
      ? `Did you mean "${shownPath(join(dirname(path), likely), cwd)}"?`
      : 'Name a scenario file, or a folder of them.';
    throw new UsageError(`There is no file or folder "${typed}".`, remedy);
  }
  const files = found.isDirectory() ? await filesIn(path) : [path];
  if (files.length === 0)
    throw new UsageError(
      `The folder "${typed}" holds no .yaml or .yml file.`,
      'Name a scenario file, or a folder of them.',
    );
  return files;
}

async function filesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
    throw new UsageError(`The folder ${folder} cannot be read: ${messageOf(error)}.`, 'Check its permissions.');
  });
  const visible = entries.filter(({ name }) => !name.startsWith('.')).sort((a, b) => (a.name < b.name ? -1 : 1));
  // A folder with a file of the default name is a project, whose other YAML files are not ours.
  const defaults = visible.filter(({ name }) => DEFAULT_FILES.includes(name));
  const isProject = defaults.length > 0 && basename(folder) !== 'scenarios';
  return (isProject ? defaults : visible.filter((entry) => /\.ya?ml$/i.test(entry.name) && !entry.isDirectory())).map(
    ({ name }) => join(folder, name),
  );
}

function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}
