import { supports } from './versions.js';

/**
 * Bazel holds text as its UTF-8 bytes, one to a character, and some outputs encode those characters again. This reads
 * such a string. It is needed for build events, aquery, graphs and `config` on 7, 8 and 9. It is not for stderr, `dump`,
 * `--transitions`, Starlark output, or the files that actions write.
 */
export function fromByteString(text: string): string {
  return Buffer.from(text, 'latin1').toString();
}

/** How to read a string in the protos of `query` and `cquery`, or the URI of a file in a build event. */
export function decoderFor(version: string): (text: string) => string {
  return supports(version, 'unicodeInProtos') ? (text) => text : fromByteString;
}
