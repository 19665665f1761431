// Links, filters and keys. It follows cell.js in one script.
/* global document, location, addEventListener, drawCell */

const { cells, shared } = JSON.parse(document.getElementById('data').textContent);
const details = document.getElementById('details');
const tiles = [...document.querySelectorAll('.cell')];
const filters = [...document.querySelectorAll('.filters button')];
let openTile;

function idOf(hash) {
  try {
    return decodeURIComponent(hash.slice(1));
  } catch {
    return hash.slice(1);
  }
}

function showLinkedCell() {
  const id = idOf(location.hash);
  const cell = cells.find((each) => each.id === id);
  const previous = openTile;
  previous?.removeAttribute('aria-current');
  openTile = cell && tiles.find((tile) => idOf(tile.hash) === id);
  details.hidden = !cell;
  if (!cell) return previous?.focus();
  details.replaceChildren(...drawCell(cell, shared));
  details.querySelector('.close').addEventListener('click', close);
  details.scrollTop = 0;
  for (const log of details.querySelectorAll('.log')) log.scrollTop = log.scrollHeight;
  if (openTile) {
    openTile.setAttribute('aria-current', 'true');
    makeTabStop(openTile);
    openTile.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }
  details.focus({ preventScroll: true });
}

function close() {
  // An empty fragment would scroll the page to its top.
  location.hash = '-';
}

// Each grid is one stop for Tab, and arrows move within it: nobody can tab through 2,000 cells.
function makeTabStop(tile) {
  for (const other of tile.closest('table').querySelectorAll('.cell')) other.tabIndex = other === tile ? 0 : -1;
}

function filter(outcome) {
  for (const button of filters) button.setAttribute('aria-pressed', String(button.value === outcome));
  for (const tile of tiles) tile.hidden = outcome !== '' && !tile.classList.contains(outcome);
  for (const grid of document.querySelectorAll('.grid')) {
    const first = grid.querySelector('.cell:not([hidden])');
    grid.hidden = !first;
    if (first) makeTabStop(first);
  }
}

function neighbour(tile, [down, right]) {
  const { rows } = tile.closest('table');
  let row = tile.closest('tr').rowIndex;
  let column = tile.closest('td').cellIndex;
  for (;;) {
    const place = rows[(row += down)]?.cells[(column += right)];
    const found = place?.querySelector('.cell:not([hidden])');
    if (!place || found) return found;
  }
}

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

document.addEventListener('keydown', (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === 'Escape' && !details.hidden) close();
  if (!(event.key in STEPS) || !event.target.matches('.cell')) return;
  event.preventDefault();
  const step = STEPS[event.key];
  // A filter can leave cells that share no row or column, so the ends of a row lead on to the next cell in the page.
  const shown = tiles.filter((tile) => !tile.hidden);
  const next = neighbour(event.target, step) ?? shown[shown.indexOf(event.target) + step[1]];
  if (!next) return;
  makeTabStop(next);
  next.focus();
});

for (const button of filters) button.addEventListener('click', () => filter(button.value));
addEventListener('hashchange', showLinkedCell);
filter('');
showLinkedCell();
