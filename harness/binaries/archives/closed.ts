import { hasMagic } from '../bytes.js';

const MAGICS = Object.entries({
  lz4: '\x04\x22\x4d\x18',
  lzip: 'LZIP\x01',
  '7z': '7z\xbc\xaf\x27\x1c',
  rar: 'Rar!\x1a\x07',
  rpm: '\xed\xab\xee\xdb',
  cab: 'MSCF\0\0\0\0',
  xar: 'xar!\0',
});

/** One compressed document, such as `words.txt.bz2` or a manual page. */
const DOCUMENT =
  /(\.(txt|md|rst|html?|css|[cm]?js|map|jsonl?|xml|svg|ya?ml|[ct]sv|sql|log|pdf|wasm|patch|diff)|(^|\/)man\d\/[^/]+)\.\w+$/i;

/** The format of an archive that we cannot open and that may hold native files. */
export function closedFormat(head: Buffer, name: string): string | undefined {
  const isBzip2 = hasMagic(head, 'BZh') && hasMagic(head, '1AY&SY', 4);
  const format = isBzip2 ? 'bzip2' : MAGICS.find(([, magic]) => hasMagic(head, magic))?.[0];
  return format && !DOCUMENT.test(name) ? format : undefined;
}
