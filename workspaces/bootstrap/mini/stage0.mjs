// Stage 0. Mini is a subset of JavaScript, so Node can run the compiler's source, given its library.
// Usage: node stage0.mjs COMPILER_SOURCE... -- COMPILER_ARGUMENT...
import { openSync, readFileSync, readSync, writeFileSync, writeSync } from 'node:fs';
import { compileFunction } from 'node:vm';

const separator = process.argv.indexOf('--');
const sources = process.argv.slice(2, separator).map((path) => readFileSync(path, 'utf8'));
const args = process.argv.slice(separator);

const library = {
  allocate: (count) => Buffer.alloc(count),
  argument: (index) => args[index],
  argumentCount: () => args.length,
  byteAt: (bytes, index) => (typeof bytes === 'string' ? bytes.charCodeAt(index) || 0 : bytes[index]),
  exit: (status) => process.exit(status),
  length: (text) => text.length,
  newline: (file) => writeSync(file, '\n'),
  printError: (text) => writeSync(2, text),
  readFile: (path, buffer, offset, limit) => readSync(openSync(path), buffer, offset, limit),
  setByte: (buffer, index, byte) => buffer.writeUInt8(byte, index),
  writeBytes: writeSync,
  writeFile: (path, buffer, count) => writeFileSync(path, buffer.subarray(0, count), { mode: 0o755 }),
};

const compiler = compileFunction(`${sources.join('\n')}\nreturn main();`, Object.keys(library));
process.exitCode = compiler(...Object.values(library));
