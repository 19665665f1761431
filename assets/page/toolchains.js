// Draws what one toolchain type resolved to in a cell.
/* global element, fold, shared */

function drawMatch(side, { fits, detail }) {
  const [tone, mark] = fits === null ? ['skipped', '?'] : fits ? ['pass', '✓'] : ['fail', '✗'];
  return element('span', `match ${tone}`, element('b', '', `${mark} ${side}`), ' ', detail);
}

function drawCandidate(candidate, index, won) {
  const { label, implementation, place } = candidate;
  const matches = ['exec', 'target', 'settings'].map((side) => drawMatch(side, candidate[side]));
  return element(
    'div',
    won ? 'candidate won' : 'candidate',
    element('p', '', `${index + 1}. `, element('code', '', label), won && element('span', 'tag', 'chosen')),
    element('p', 'quiet', `→ ${implementation}${place ? ` (${place})` : ''}`),
    element('p', 'matches', matches),
  );
}

export function drawChoice({ type, winner, failed, use, why, candidates, won, near }, open) {
  const all = shared[candidates];
  const draw = (index) => drawCandidate(shared[all[index]], index, index === won);
  const leading = won < 0 ? near : [won, ...near];
  const drawCandidates = () => [
    element('p', '', why),
    ...leading.map(draw),
    all.length > leading.length &&
      fold(`All ${all.length} candidates, in priority order`, () => [...all.keys()].map(draw)),
  ];
  return element(
    'article',
    failed ? 'choice fail' : 'choice',
    element('h4', '', element('code', '', type), element('b', '', `→ ${winner}`)),
    element('p', 'quiet', use),
    why && fold(near.length > 0 ? 'Why, and the near misses' : 'Why', drawCandidates, open),
  );
}
