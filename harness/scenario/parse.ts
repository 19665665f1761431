import { createHash } from 'node:crypto';
import { dirname, isAbsolute, parse, relative, resolve, sep } from 'node:path';
import { InputError } from '../basics/errors.js';
import { checkAxes } from './axes.js';
import { FORMS, isTrue } from './forms.js';
import { LIMITS } from './limits.js';
import { KnownPlatforms } from './platforms.js';
import { readSource } from './read.js';
import type { Scenario } from './scenario.js';
import type { Source } from './source.js';
import { validate } from './validate.js';
import { variantsOf } from './variants.js';

export type { Scenario } from './scenario.js';

/** Reads a scenario's text, and touches no file. Throws one `InputError` with all of its mistakes. */
export function parseScenario(text: string, file: string, cwd: string = process.cwd()): Scenario {
  const { scenario, source } = draftScenario(text, file, cwd);
  if (source.mistakeCount > 0) throw source.toError();
  return scenario;
}

/** As much of the scenario as can be understood, with the mistakes so far in `source`. */
export function draftScenario(typed: string, path: string, cwd: string): { scenario: Scenario; source: Source } {
  const file = shownPath(path, cwd);
  checkFileSize(typed.length, file);
  const text = typed.replace(/^\uFEFF+/, '').replace(/\r*\n|\r/g, '\n');
  const source = readSource(text, file);
  const written = validate(source);
  checkAxes(source, written);
  const platforms = new KnownPlatforms(source, written.platforms);
  const scenario: Scenario = {
    name: written.name ?? parse(path).name,
    file,
    folder: dirname(resolve(cwd, path)),
    digest: createHash('sha256').update(text).digest('hex'),
    platforms: platforms.all,
    offline: isTrue(written.offline),
    requires: written.requires ?? [],
    variants: variantsOf(source, written, platforms),
    places: { name: source.place(['name']), workspace: source.place(['workspace']) },
  };
  if (!FORMS.scenarioName.pattern.test(scenario.name)) {
    source.report(
      [],
      `The file's name cannot be the scenario's: that must be ${FORMS.scenarioName.expected}.`,
      'Add "name".',
    );
  }
  return { scenario, source };
}

export function checkFileSize(size: number, file: string): void {
  if (size <= LIMITS.fileBytes) return;
  const message = `The file is larger than ${LIMITS.fileBytes / 2 ** 20} MiB, the limit for a scenario.`;
  throw new InputError([{ place: { file }, message, remedy: 'Check that it is the right file, or split it.' }]);
}

/** A path for messages and annotations: relative to `cwd`, with `/`, when it lies under it. */
export function shownPath(path: string, cwd: string): string {
  const absolute = resolve(cwd, path);
  const steps = relative(cwd, absolute).split(sep);
  return steps[0] === '..' || isAbsolute(steps.join(sep)) ? absolute : steps.join('/') || '.';
}
