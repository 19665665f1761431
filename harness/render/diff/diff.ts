import type { Diff } from '../../report/changes/change.js';
import { escape, fit, REPORT_BYTES, section } from '../markdown.js';
import { hang, joinBlocks, screenOf, type TerminalOptions } from '../screen.js';
import { drawHeadline, drawRows } from '../terminal.js';
import { describeVersion, diffTally, sectionsOf } from './sections.js';

const TONES = {
  worse: { mark: '✗', color: 'red' },
  better: { mark: '✓', color: 'green' },
  changed: { mark: '→', color: 'cyan' },
  unknown: { mark: '!', color: 'yellow' },
} as const;

export function renderDiff(diff: Diff, options: TerminalOptions): string {
  const screen = screenOf(options);
  const sections = sectionsOf(diff).map(({ tone, lead, headline, rows }) => [
    ...drawHeadline(`${TONES[tone].mark} ${lead}`, TONES[tone].color, headline, screen),
    ...drawRows(rows, screen),
  ]);
  return joinBlocks([hang('', 0, introduction(diff), screen), ...sections, [screen.paint.bold(diffTally(diff))]]);
}

/** For a pull request, and the step summary. */
export function renderDiffMarkdown(diff: Diff): string {
  const sections = sectionsOf(diff).map(({ tone, lead, headline, rows }) =>
    section(`${TONES[tone].mark} ${lead}`, headline, rows),
  );
  const title = `## toolchain-matrix diff: ${diffTally(diff)}`;
  return `${fit([title, escape(introduction(diff)), ...sections], REPORT_BYTES)}\n`;
}

function introduction(diff: Diff): string {
  const versions = diff.versions.length > 0 ? ` Versions: ${diff.versions.map(describeVersion).join(', ')}.` : '';
  return `From ${diff.old} to ${diff.new}.${versions}`;
}
