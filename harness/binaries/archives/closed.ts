import { hasMagic } from '../bytes.js';
import type { FileContent } from '../content.js';
import { firstBytes } from '../text-files.js';

/* eslint-disable no-control-regex */
/** By their first bytes. */
const MAGICS = Object.entries({
  bzip2: /^BZh\d1AY&SY/,
  lz4: /^\x04\x22\x4d\x18/,
  lzip: /^LZIP\x01/,
  '7z': /^7z\xbc\xaf\x27\x1c/,
  rar: /^Rar!\x1a\x07/,
  rpm: /^\xed\xab\xee\xdb/,
  cab: /^MSCF\0{4}/,
  xar: /^xar!\0/,
  cpio: /^(07070[12][\dA-Fa-f]{104}|070707[0-7]{70})/,
  squashfs: /^hsqs[^]{24}[\x01-\x04]\0/,
});

/** File systems leave their start empty, for a boot loader. */
const FILE_SYSTEMS: [format: string, magic: string, offset: number][] = [
  ['ISO 9660', 'CD001', 0x8001],
  ['ext4', '\x53\xef', 0x438],
  ['EROFS', '\xe2\xe1\xf5\xe0', 0x400],
];
const LEFT_EMPTY = Buffer.alloc(512);

/** Their first bytes are those of documents too, or are anything at all. */
const BY_NAME = /\.(msi|dmg)$/i;

/** One compressed document, such as `words.txt.bz2` or a manual page. */
const DOCUMENT =
  /(\.(txt|md|rst|html?|css|[cm]?js|map|jsonl?|xml|svg|ya?ml|[ct]sv|sql|log|pdf|wasm|patch|diff)|(^|\/)man\d\/[^/]+)\.\w+$/i;

/** The format of an archive that we cannot open and that may hold native files. */
export function closedFormat(head: Buffer, name: string): string | undefined {
  const start = head.toString('latin1');
  const format = MAGICS.find(([, magic]) => magic.test(start))?.[0];
  if (format) return DOCUMENT.test(name) ? undefined : format;
  return head.includes(0) ? BY_NAME.exec(name)?.[1]?.toLowerCase() : undefined;
}

/** As `closedFormat`, for a disk image. It may use `content` up, so ask last. */
export async function closedFileSystem(content: FileContent): Promise<string | undefined> {
  if (!content.head.equals(LEFT_EMPTY) && !hasMagic(content.head, '\x55\xaa', 510)) return undefined;
  const start = await firstBytes(content, 0x8010);
  return FILE_SYSTEMS.find(([, magic, offset]) => hasMagic(start, magic, offset))?.[0];
}

/** An ELF program that only starts the file system behind it. */
export const isAppImage = (head: Buffer): boolean => /^AI[\x01\x02]/.test(head.toString('latin1', 8, 11));
