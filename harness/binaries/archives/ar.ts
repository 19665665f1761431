import { corrupt, cString, hasMagic, slice, type Bytes } from '../bytes.js';
import { contentOf } from '../content.js';
import type { Member } from './member.js';

export const AR_MAGIC = '!<arch>\n';

const HEADER = 60;
const LONGEST_NAME = 4096;
const SYMBOL_INDEX = /^(\/|\/SYM64\/|\/<\w+>\/|__\.SYMDEF.*)$/;

/** The members of a static library or a Debian package, in GNU's, BSD's or Microsoft's dialect. */
export async function* arMembers(bytes: Bytes): AsyncGenerator<Member> {
  let longNames: Buffer = Buffer.alloc(0);
  for (let offset = AR_MAGIC.length; offset < bytes.size;) {
    const header = bytes.read(offset, HEADER);
    const size = header.toString('latin1', 48, 58).trim();
    if (!hasMagic(header, '`\n', 58) || !/^\d+$/.test(size)) throw corrupt('an ar member has no valid header');
    let body = slice(bytes, offset + HEADER, Number(size));
    offset += HEADER + body.size + (body.size % 2);

    let name = header.toString('utf8', 0, 16).trimEnd();
    if (name === '//' && longNames.length === 0) {
      longNames = body.read(0, body.size);
      name = '/';
    } else if (/^\/\d+$/.test(name)) {
      const start = Number(name.slice(1));
      name = cString(longNames.subarray(start, start + LONGEST_NAME)).replace(/\n.*/s, '');
    } else if (/^#1\/\d+$/.test(name)) {
      const length = Number(name.slice(3));
      name = cString(body.read(0, Math.min(length, LONGEST_NAME)));
      body = slice(body, length, body.size - length);
    }
    if (SYMBOL_INDEX.test(name)) yield { name, size: 0 };
    else yield { name: name.replace(/\/$/, ''), size: body.size, open: () => contentOf(body) };
  }
}
