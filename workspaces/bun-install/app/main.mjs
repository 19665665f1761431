// Says what the install left in node_modules.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

function load(name) {
  try {
    require.resolve(name);
  } catch {
    return undefined;
  }
  return require(name);
}

const postinstall = load('greeting/postinstall.json');
console.log(require('greeting').greeting());
console.log(`checksum: ${load('checksum')?.checksum('hello') ?? 'absent'}`);
console.log(`test-helper: ${load('test-helper')?.status ?? 'absent'}`);
console.log(`postinstall: ${postinstall ? `ran with the home ${postinstall.home}` : 'did not run'}`);
