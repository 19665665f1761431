/** Text from UTF-8 or UTF-16, which Windows PowerShell writes. Bytes that are neither become U+FFFD. */
export function decode(bytes: Buffer): string {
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
