import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { packagePath } from '../basics/folders.js';
import type { CellReport, Report } from '../report/model.js';
import { causesOf, leadingCauses, reasonsOf } from './causes.js';
import { gridsOf, type Grid } from './grid.js';
import { depthWord, outcomeOf, OUTCOMES, SIMULATED, tally, tallyLine, uncheckedLine } from './outcome.js';
import { pageData } from './page-data.js';
import { count, escapeMarkup as escape, oneLine, printable, shorten } from './text.js';

/** index.html: one file that needs no network. `logs` holds the text to show for each log's path. */
export function renderPage({ cells, commit, dirty }: Report, logs = new Map<string, string>()): string {
  const style = asset('grid.css') + asset('cell.css');
  const script = asset('cell.js') + asset('page.js');
  const facts = [
    commit && `Commit ${commit.slice(0, 12)}${dirty ? ', with uncommitted changes' : ''}.`,
    uncheckedLine(cells),
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src '${hash(style)}'; script-src '${hash(script)}'">
<title>toolchain-matrix: ${tallyLine(cells)}</title>
<style>${style}</style>
</head>
<body>
<main>
<header>
<h1>toolchain-matrix</h1>
<p>${escape(facts.filter(Boolean).join(' '))}</p>
<div class="filters" role="group" aria-label="Show cells by status">${filters(cells)}</div>
</header>
${gridsOf(cells).map(table).join('\n')}
<p class="legend">Bars show the depth reached: resolve, build, run. A dashed border and ${SIMULATED.mark} mean ${SIMULATED.words}. Arrow keys move, Enter opens a cell, Esc closes it.</p>
${causes(cells)}
<noscript><p>The details of a cell need JavaScript. They are also in report.json.</p></noscript>
</main>
<aside id="details" tabindex="-1" aria-label="Details of the cell" hidden></aside>
<script type="application/json" id="data">${pageData(cells, logs)}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}

// A browser hashes the text after it has turned CRLF into LF.
function asset(name: string): string {
  return readFileSync(packagePath('assets', 'page', name), 'utf8').replaceAll('\r\n', '\n');
}

function hash(text: string): string {
  return `sha256-${createHash('sha256').update(text).digest('base64')}`;
}

function filters(cells: CellReport[]): string {
  const buttons = tally(cells).map(([outcome, number]) => {
    const { mark, words } = OUTCOMES[outcome];
    return `<button type="button" class="${outcome}" value="${outcome}" aria-pressed="false"><b aria-hidden="true">${mark}</b> ${number} ${words}</button>`;
  });
  return `<button type="button" value="" aria-pressed="true">All ${count(cells.length, 'cell')}</button>${buttons.join('')}`;
}

function table({ scenario, axes, targets, rows }: Grid): string {
  const head = targets.map((target) => `<th scope="col">${escape(target)}</th>`).join('');
  const body = rows.map(
    ({ exec, cells }) => `<tr><th scope="row">${escape(exec)}</th>${cells.map(tile).join('')}</tr>`,
  );
  return `<section class="grid"><h2>${escape(scenario)} <span>${escape(axes)}</span></h2><div class="scroll"><table>
<thead><tr><td class="corner">exec ↓ target →</td>${head}</tr></thead>
<tbody>${body.join('\n')}</tbody></table></div></section>`;
}

function tile(cell: CellReport | undefined): string {
  if (!cell) return '<td class="hole"></td>';
  const outcome = outcomeOf(cell);
  const { mark, words } = OUTCOMES[outcome];
  const name = `${cell.id}: ${words}, depth ${cell.depth ?? 'none'}${cell.simulated ? ', simulated' : ''}`;
  const classes = `cell ${outcome}${cell.simulated ? ' simulated' : ''}`;
  const text = `<b>${mark}</b> ${depthWord(cell)}${cell.simulated ? SIMULATED.mark : ''}`;
  return `<td><a class="${classes}" data-depth="${cell.depth ?? ''}" href="${link(cell)}" aria-label="${escape(name)}">${text}</a></td>`;
}

function link({ id }: CellReport): string {
  return escape(`#${encodeURIComponent(printable(id)).replaceAll('%2F', '/').replaceAll('%3D', '=')}`);
}

function causes(cells: CellReport[]): string {
  const { shown, hidden } = leadingCauses(
    causesOf(cells).filter(({ finding }) => finding.severity !== 'note' || finding.coveredBy === 'fails'),
    20,
  );
  const item = (kind: string, lead: string, cell: CellReport, text: string, extent: string): string =>
    `<li class="${kind}"><a href="${link(cell)}"><b>${escape(lead)}</b> <span>${escape(text)}</span> <small>${extent}</small></a></li>`;
  const kinds = {
    error: ['fail', OUTCOMES.fail.mark],
    warning: ['error', 'warning'],
    note: ['expected', OUTCOMES.expected.mark],
  } as const;
  const items = [
    ...shown.map(({ finding, cell, headline, extent }) => {
      const [kind, mark] = kinds[finding.severity];
      return item(kind, `${mark} ${finding.check}`, cell, headline, extent);
    }),
    ...reasonsOf(cells)
      .slice(0, 50)
      .map((group) => {
        const [cell] = group;
        const lead = `${OUTCOMES[cell.status].mark} ${cell.status}`;
        return item(cell.status, lead, cell, shorten(oneLine(cell.reason ?? ''), 300), count(group.length, 'cell'));
      }),
  ];
  if (items.length === 0) return '';
  const more = hidden > 0 ? `<p>… and ${count(hidden, 'more cause')}: open the cells.</p>` : '';
  return `<section class="causes"><h2>Causes</h2><ul>${items.join('\n')}</ul>${more}</section>`;
}
