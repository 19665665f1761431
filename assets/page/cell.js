// Draws the details of one cell. Text from the report only ever becomes text nodes.
/* global document, getSelection */

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.flat().filter(Boolean));
  return node;
}

function section(title, { items, more }, draw) {
  if (items.length === 0) return null;
  const rest = more > 0 && element('p', 'quiet', `… and ${more} more in report.json`);
  return element('section', '', element('h3', '', title), draw(items), rest);
}

function table(headings, rows) {
  const head = element(
    'thead',
    '',
    element(
      'tr',
      '',
      headings.map((text) => element('th', '', text)),
    ),
  );
  return element('div', 'scroll', element('table', '', head, element('tbody', '', rows)));
}

function drawFinding({ check, severity, coveredBy, headline, rows }) {
  const kind = { error: 'fail', warning: 'error' }[severity] ?? (coveredBy === 'fails' ? 'expected' : 'skipped');
  const word = { fails: 'expected', allow: 'allowed', simulation: 'from simulation' }[coveredBy] ?? severity;
  const facts = rows.flatMap(([name, value]) => [element('dt', '', name), element('dd', '', value)]);
  const title = element('h4', '', element('b', '', `${word}: ${check}`), ' ', headline);
  return element('article', `finding ${kind}`, title, element('dl', '', facts));
}

function drawToolchain({ type, implementation, consumer, others, execPlatform, targetPlatform, execGroup, tool }) {
  const notes = [others > 0 && `and ${others} more`, tool && 'as a tool', execGroup && `exec group ${execGroup}`];
  return element(
    'tr',
    '',
    element('td', '', element('code', '', type)),
    element(
      'td',
      '',
      element('code', '', implementation ?? 'none'),
      element('small', '', `${execPlatform} → ${targetPlatform}`),
    ),
    element('td', '', element('code', '', consumer), element('small', '', notes.filter(Boolean).join(', '))),
  );
}

function drawMatch({ fits, detail }) {
  const [kind, mark] = fits === null ? ['skipped', '?'] : fits ? ['pass', '✓'] : ['fail', '✗'];
  return element('td', `match ${kind}`, element('b', '', mark), ' ', detail);
}

function drawCandidate({ label, implementation, place, exec, target, settings, won }, index) {
  const name = [element('code', '', label), won && element('span', 'tag', 'chosen')];
  const origin = element('small', '', `→ ${implementation}${place ? ` (${place})` : ''}`);
  const matches = [exec, target, settings].map(drawMatch);
  return element(
    'tr',
    won ? 'won' : '',
    element('td', 'quiet', `${index + 1}`),
    element('td', '', name, origin),
    matches,
  );
}

function drawResolution({ type, consumer, execGroup, execPlatform, targetPlatform, winner, why, candidates }, shared) {
  const context = `for ${consumer}${execGroup ? `, exec group ${execGroup}` : ''}; exec ${execPlatform}, target ${targetPlatform}`;
  const rows = candidates.map((index) => shared[index]).map(drawCandidate);
  return element(
    'article',
    'resolution',
    element('h4', '', element('code', '', `${type} → ${winner ?? 'none'}`)),
    element('p', 'quiet', context),
    element('p', '', shared[why]),
    rows.length > 0 && table(['#', 'candidate', 'exec', 'target', 'settings'], rows),
  );
}

function drawReproduce(command) {
  // A box for each word, or lines would break between a flag's dashes and its name.
  const words = command.split(/( +)/).map((part, index) => (index % 2 === 0 ? element('span', '', part) : part));
  const text = element('pre', 'command', words);
  const button = element('button', '', 'Copy');
  button.addEventListener('click', async () => {
    getSelection().selectAllChildren(text);
    try {
      await navigator.clipboard.writeText(command);
      button.textContent = 'Copied';
    } catch {
      button.textContent = 'Selected: copy it';
    }
  });
  return element('section', '', element('div', 'bar', element('h3', '', 'Reproduce'), button), text);
}

function drawLog({ path, tail }, shared) {
  const link = element('a', '', path);
  link.href = `./${path.split('/').map(encodeURIComponent).join('/')}`;
  const text =
    tail === undefined ? element('p', 'quiet', 'It was not beside the report.') : element('pre', 'log', shared[tail]);
  text.tabIndex = 0;
  return element('section', '', element('div', 'bar', element('h3', '', 'Log'), link), text);
}

export function drawCell(cell, shared) {
  const each = (draw) => (indexes) => indexes.map((index) => draw(shared[index]));
  const close = element('button', 'close', 'Close');
  const status = element('span', `status ${cell.outcome}`, `${cell.mark} ${cell.words}`);
  return [
    element('div', 'bar top', element('h2', '', cell.id), close),
    element(
      'p',
      'facts',
      status,
      shared[cell.facts].map((fact) => element('span', '', fact)),
    ),
    cell.reason && element('pre', `reason ${cell.outcome}`, cell.reason),
    section('Findings', cell.findings, each(drawFinding)),
    section('Toolchains', cell.toolchains, (items) => table(['type', 'chosen', 'for'], each(drawToolchain)(items))),
    section('Candidates, in priority order', cell.resolutions, (items) =>
      items.map((item) => drawResolution(item, shared)),
    ),
    section('Unchecked', cell.unchecked, (items) =>
      element('ul', '', each((entry) => element('li', '', entry))(items)),
    ),
    cell.reproduce && drawReproduce(cell.reproduce),
    cell.log && drawLog(cell.log, shared),
  ].filter(Boolean);
}
