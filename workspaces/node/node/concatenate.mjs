// Usage: node concatenate.mjs OUTPUT SOURCE...
import { readFileSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

const [output, ...sources] = process.argv.slice(2);
const texts = sources.map((filename) => {
  const text = readFileSync(filename, 'utf8');
  new Script(text, { filename }); // A syntax error fails the build.
  return text;
});
writeFileSync(output, texts.join('\n'));
