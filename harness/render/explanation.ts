import { formatLocation } from '../basics/source-location.js';
import type { ExplainedCandidate, Match, Resolution } from '../model/resolution.js';
import type { CellReport } from '../report/model.js';
import { causesOf } from './causes.js';
import { outcomeOf, OUTCOMES, SIMULATED } from './outcome.js';
import { hang, joinBlocks, screenOf, type Screen, type TerminalOptions } from './screen.js';
import { COLORS } from './terminal-grid.js';
import { oneLine } from './text.js';

/** For each toolchain type of a cell: every candidate in priority order, the winner, and why it won. */
export function renderExplanation(cell: CellReport, options: TerminalOptions): string {
  const screen = screenOf(options);
  const { paint } = screen;
  const outcome = outcomeOf(cell);
  const { mark, words } = OUTCOMES[outcome];
  const facts = [cell.bazel && `Bazel ${oneLine(cell.bazel)}`, cell.simulated && SIMULATED.words].filter(Boolean);
  const resolutions = cell.resolutions ?? [];
  return joinBlocks([
    [
      `${paint.bold(oneLine(cell.id))}  ${paint[COLORS[outcome]](`${mark} ${words}`)}`,
      ...(facts.length > 0 ? [paint.dim(facts.join('; '))] : []),
      ...(cell.reason ? hang('', 0, cell.reason, screen) : []),
    ],
    ...(resolutions.length > 0 ? resolutions.map((each) => drawResolution(each, screen)) : [drawChoices(cell)]),
    ...causesOf([cell])
      .filter(({ finding }) => finding.severity !== 'note' || finding.coveredBy === 'fails')
      .slice(0, 20)
      .map(({ finding: { severity, check, message, remedy } }) => {
        const color = ({ error: 'red', warning: 'yellow', note: 'cyan' } as const)[severity];
        const lead = `${severity === 'note' ? 'expected' : severity} ${oneLine(check)}`;
        return [paint.bold[color](lead), ...hang('  ', 2, `${message}\n${remedy}`, screen)];
      }),
  ]);
}

function drawResolution(resolution: Resolution, screen: Screen): string[] {
  const { paint } = screen;
  const { type, consumer, execGroup, execPlatform, targetPlatform, winner, why, candidates } = resolution;
  const group = execGroup ? `, exec group ${execGroup}` : '';
  const digits = String(candidates.length).length;
  return [
    paint.bold(oneLine(type)),
    paint.dim(`  ${oneLine(`for ${consumer}${group}; exec ${execPlatform}, target ${targetPlatform}`)}`),
    ...candidates.flatMap((each, index) => drawCandidate(each, String(index + 1).padStart(digits), screen)),
    ...(candidates.length === 0 ? ['  No toolchain is registered for this type.'] : []),
    `  ${paint.bold('winner')}  ${winner === null ? paint.red('none') : paint.green(oneLine(winner))}`,
    ...hang(`  ${paint.bold('why')}     `, 10, why, screen),
  ];
}

function drawCandidate(candidate: ExplainedCandidate, rank: string, screen: Screen): string[] {
  const { paint } = screen;
  const { label, implementation, place, won } = candidate;
  const name = oneLine(`${label} → ${implementation}`);
  const where = place ? paint.dim(` (${oneLine(formatLocation(place))})`) : '';
  const matches = (['exec', 'target', 'settings'] as const).map((side) => drawMatch(side, candidate[side], screen));
  return [
    `  ${rank}. ${won ? paint.bold(name) : name}${where}${won ? paint.bold.green('  ← chosen') : ''}`,
    `${' '.repeat(rank.length + 4)}${matches.join('   ')}`,
  ];
}

function drawMatch(side: string, { fits, detail }: Match, { paint }: Screen): string {
  const text = `${side} ${oneLine(detail)}`.trim();
  if (fits === null) return paint.dim(`? ${text}`);
  return fits ? paint.green(`✓ ${text}`) : paint.red(`✗ ${text}`);
}

/** What can still be said when the candidates are not known. */
function drawChoices({ toolchains, depth }: CellReport): string[] {
  if (toolchains.length === 0) return depth === null ? [] : ['No toolchain was resolved in this cell.'];
  const choices = toolchains.map(({ type, implementation }) => `  ${oneLine(`${type} → ${implementation ?? 'none'}`)}`);
  return ['The candidates are not known. Bazel chose:', ...new Set(choices)];
}
