import { SaxesParser } from 'saxes';
import { messageOf } from '../../basics/errors.js';

/** The test cases of a JUnit report that have a failure or an error, or why it cannot be read. */
export function failedCases(xml: string): { cases: string[] } | { broken: string } {
  const cases = new Set<string>();
  let current: string | undefined;
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    if (name === 'testcase') current = [attributes.classname, attributes.name].filter(Boolean).join('.');
    else if (current && (name === 'failure' || name === 'error')) cases.add(current);
  });
  parser.on('closetag', ({ name }) => {
    if (name === 'testcase') current = undefined;
  });
  try {
    parser.write(xml).close();
    return { cases: [...cases] };
  } catch (error) {
    return { broken: messageOf(error) };
  }
}
