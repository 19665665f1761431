// A target's name is no evidence, and neither is a word in its rule's name.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deserialise, serialise } from '../../../harness/model/serial.js';
import { casesOf, recording, replay } from '../../recorded/recordings.js';
import { verdictOf } from '../../support/verdicts.js';

const TARGETS = ['app', 'helper', 'generator', 'load_balancer'];
const RULES = ['thing', 'interpreted', 'exec_script', 'oci_load', 'push_server_binary', 'sdk_app', 'linked', 'by_cpu'];
const OLD = [...TARGETS, ...RULES];
const NEW = 'loader push deploy publish upload pusher image_load server runtime docker rsync wine gcc musl spare'.split(
  ' ',
);

const verdictsOf = (cells) =>
  cells.map((each) => {
    const result = replay(each);
    const problems = result.findings.map(({ severity, code, guess }) => `${severity} ${code} ${guess}`).sort();
    return [each.cell.id, verdictOf(result), ...problems].join(', ');
  });

test.for([
  ['target-fit', 'resolve'],
  ['target-fit', 'build'],
  ['exec-fit', 'resolve'],
  ['exec-fit', 'build'],
  ['host-leak', 'resolve'],
])('no verdict of %s at depth %s changes when targets and rules are renamed', ([group, depth]) => {
  const cells = Object.keys(casesOf(group, depth)).flatMap(recording(depth));
  const [before, text] = [verdictsOf(cells), serialise(cells)];
  const unused = (name) => (new RegExp(`\\b${name}\\b`).test(text) ? `${name}_2` : name);
  const pattern = new RegExp(`\\b(${OLD.join('|')})\\b`, 'g');
  const property = fc.property(fc.shuffledSubarray(NEW.map(unused), { minLength: OLD.length }), (names) => {
    const renamed = serialise(cells, (each) => each.replace(pattern, (name) => names[OLD.indexOf(name)]));
    expect(renamed).toContain(`:${names[0]}"`);
    expect(verdictsOf(deserialise(renamed))).toEqual(before);
  });
  fc.assert(property, { seed: 20, numRuns: 4, endOnFailure: true });
});
