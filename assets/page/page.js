// Keeps the page in step with its address: #CELL?show=FILTER&type=TYPE, where each part may be missing.
/* global document, location, addEventListener, matchMedia, element, drawCell */
/* global cellsById, tiles, idOf, makeTabStop, filterTiles, showWinners, toolchainTypes */

/** An empty fragment would scroll the page to its top. */
const NO_CELL = '-';

const details = document.getElementById('details');
const notice = document.querySelector('.notice');
const typeMenu = document.querySelector('.view select');
const filters = [...document.querySelectorAll('.filters button')];
const links = [...document.querySelectorAll('main a[href^="#"]')];
/** Up to this width the details cover the page, as in cell.css. */
const narrow = matchMedia('(max-width: 1000px)');
const types = toolchainTypes();
let state = {};
/** What gets the focus back when the details close. */
let opener;

function stateOf(hash) {
  const query = new URLSearchParams(hash.split('?')[1]);
  const [show, type] = [query.get('show'), query.get('type')];
  return {
    id: idOf(hash) || NO_CELL,
    show: filters.some(({ value }) => value === show) ? show : '',
    type: types.includes(type) ? type : '',
  };
}

function hashOf({ id, show, type }) {
  const spell = (text) => encodeURIComponent(text).replace(/%(2F|3A|3D|40)/g, decodeURIComponent);
  const query = Object.entries({ show, type }).flatMap(([name, value]) => (value ? `${name}=${spell(value)}` : []));
  return `#${spell(id)}${query.length > 0 ? `?${query.join('&')}` : ''}`;
}

function go(changes) {
  location.hash = hashOf({ ...state, ...changes });
  follow();
}

function follow() {
  const before = state;
  state = stateOf(location.hash);
  if (state.show !== before.show) showFilter(state.show);
  if (state.type !== before.type) showWinners((typeMenu.value = state.type));
  if (state.show !== before.show || state.type !== before.type) {
    for (const link of links) link.setAttribute('href', hashOf({ ...state, id: idOf(link.hash) }));
  }
  if (state.id !== before.id) showCell(state.id);
}

function showFilter(name) {
  for (const button of filters) button.setAttribute('aria-pressed', String(button.value === name));
  filterTiles(name);
  for (const item of document.querySelectorAll('.causes li')) {
    item.hidden = name !== '' && !item.dataset.filters.split(' ').includes(name);
  }
  document.querySelector('.causes')?.toggleAttribute('hidden', !document.querySelector('.causes li:not([hidden])'));
}

function showCell(id) {
  const cell = cellsById.get(id);
  const wasOpen = !details.hidden;
  document.querySelector('.cell[aria-current]')?.removeAttribute('aria-current');
  notice.hidden = Boolean(cell) || id === NO_CELL;
  notice.textContent = notice.hidden ? '' : `This report has no cell "${id}". The link may be for another run.`;
  const clicked = links.find((link) => link === document.activeElement && idOf(link.hash) === id);
  details.hidden = !cell;
  coverPage();
  if (!cell) return wasOpen && restoreFocus();

  const tile = tiles.find((each) => idOf(each.hash) === id);
  opener = clicked ?? tile;
  details.replaceChildren(...drawCell(cell));
  details.querySelector('.close').addEventListener('click', () => go({ id: NO_CELL }));
  details.scrollTop = 0;
  tile.setAttribute('aria-current', 'true');
  if (!tile.hidden) makeTabStop(tile);
  opener.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  details.focus({ preventScroll: true });
}

/** A filter may have hidden what opened the details. */
function restoreFocus() {
  (opener.closest('[hidden]') ? filters.find(({ value }) => value === state.show) : opener).focus();
}

function coverPage() {
  document.querySelector('main').inert = narrow.matches && !details.hidden;
}

function keepTabInside(event) {
  const stops = [...details.querySelectorAll('a, button, summary, [tabindex="0"]')].filter((stop) =>
    stop.checkVisibility(),
  );
  const ends = event.shiftKey ? [details, stops[0]] : [stops.at(-1)];
  if (!ends.includes(event.target)) return;
  event.preventDefault();
  stops.at(event.shiftKey ? -1 : 0).focus();
}

document.addEventListener('keydown', (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || details.hidden) return;
  if (event.key === 'Escape') go({ id: NO_CELL });
  if (event.key === 'Tab') keepTabInside(event);
});

typeMenu.append(...types.map((value) => Object.assign(element('option', '', `the winner of ${value}`), { value })));
typeMenu.parentElement.hidden = types.length === 0;
typeMenu.addEventListener('change', () => go({ type: typeMenu.value }));
for (const button of filters) button.addEventListener('click', () => go({ show: button.value }));
narrow.addEventListener('change', coverPage);
addEventListener('hashchange', follow);
follow();
