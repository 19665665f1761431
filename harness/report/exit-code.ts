import { EXIT } from '../basics/errors.js';
import type { Report } from './model.js';

export function exitCodeOf({ cells }: Report): number {
  if (cells.some(({ status }) => status === 'fail')) return EXIT.failed;
  if (cells.some(({ badUsage }) => badUsage)) return EXIT.badInput;
  if (cells.some(({ status }) => status === 'error')) return EXIT.noVerdict;
  return cells.some(({ status }) => status === 'pass') ? EXIT.ok : EXIT.noVerdict;
}
