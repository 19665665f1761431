import { join } from 'node:path';
import { InputError } from '../../harness/basics/errors.js';
import { expand } from '../../harness/matrix/expand.js';
import { parseScenario } from '../../harness/scenario/parse.js';
import { temporaryFolder } from './folders.js';

/** Three lines and two cells, one of them cross. */
export const MATRIX = 'matrix:\n  exec: [ubuntu-x86_64]\n  target: [ubuntu-x86_64, rpi-armv7]\n';

/** The cells of a scenario named `s`, in an empty workspace. */
export function cellsOf(text) {
  return expand(parseScenario(text, join(temporaryFolder({ 'MODULE.bazel': '' }), 's.yaml')));
}

/** Each mistake in a scenario, as `line: message remedy`. */
export function mistakesOf(text) {
  try {
    cellsOf(text);
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.mistakes.map(({ place, message, remedy }) => `${place.line}: ${message} ${remedy}`);
  }
}
