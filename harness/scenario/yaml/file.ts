import { createReadStream } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { InputError, messageOf } from '../../basics/errors.js';
import { LIMITS } from '../limits.js';

/** A scenario file's text. `file` is its name in messages. */
export async function readText(path: string, file: string): Promise<string> {
  const refuse = (cause: string): InputError =>
    new InputError([
      { place: { file }, message: `The file cannot be read: ${cause}.`, remedy: 'Name a YAML file that you may read.' },
    ]);
  // A pipe has no size to ask for, so read one byte past the limit.
  const chunks = await createReadStream(path, { end: LIMITS.fileBytes })
    .toArray()
    .catch((error: unknown) => {
      throw refuse(messageOf(error));
    });
  const bytes = Buffer.concat(chunks);
  checkFileSize(bytes.length, file);
  const text = decode(bytes);
  if (text.includes('\0')) throw refuse('it is not UTF-8 or UTF-16 text');
  return text;
}

/** Text from UTF-8 or UTF-16, which Windows PowerShell writes. Bytes that are neither become U+FFFD. */
function decode(bytes: Buffer): string {
  // With no byte-order mark, UTF-16 shows by the zero half of its first character, which in YAML is ASCII.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return bytes.toString('utf16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) {
    return Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)))
      .swap16()
      .toString('utf16le');
  }
  return bytes.toString('utf8');
}

export function checkFileSize(size: number, file: string): void {
  if (size <= LIMITS.fileBytes) return;
  const message = `The file is larger than ${LIMITS.fileBytes / 2 ** 20} MiB, the limit for a scenario.`;
  throw new InputError([{ place: { file }, message, remedy: 'Check that it is the right file, or split it.' }]);
}

/** A path for messages and annotations: relative to `cwd`, with `/`, when it lies under it. */
export function shownPath(path: string, cwd: string): string {
  const absolute = resolve(cwd, path);
  const steps = relative(cwd, absolute).split(sep);
  return steps[0] === '..' || isAbsolute(steps.join(sep)) ? absolute : steps.join('/') || '.';
}
