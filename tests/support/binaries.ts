// Tiny valid executables for every platform, made with no compiler.
import { CATALOGUE, canonicalName } from '../../harness/platforms/catalogue.js';

export interface BinaryOptions {
  /** What a Linux program writes. Default: the platform's name and a line break. */
  text?: string;
  kind?: 'executable' | 'library';
  /** ELF: link against this libc. Such a file is for reading, not for running. Default: static. */
  libc?: 'glibc' | 'musl';
  /** ELF: a glibc symbol version that it needs. Implies `libc: 'glibc'`. */
  glibc?: string;
  armLevel?: number;
  floatAbi?: 'hard' | 'soft';
}

/**
 * A file that fits the catalogue's platform. A static Linux one really runs: it writes `text` to the file named by
 * its first argument, or to stdout with none. Mach-O and PE files are headers only.
 */
export function binaryFor(platformName: string, options: BinaryOptions = {}): Buffer {
  const platform = CATALOGUE.find(({ name }) => name === canonicalName(platformName));
  if (!platform) throw new Error(`${platformName} is not in the catalogue`);
  const { name, os, cpu } = platform;
  if (os === 'macos') return machO(cpu, options);
  if (os === 'windows') return pe(cpu, options);
  const armLevel = { armv7: 7, aarch32: 6 }[cpu];
  return elf(armLevel ? 'arm' : cpu, { text: `${name}\n`, armLevel, ...options });
}

/** Little-endian numbers, each of `size` bytes. */
function numbers(size, ...values) {
  const buffer = Buffer.alloc(size * values.length);
  values.forEach((value, index) => buffer.writeUIntLE(value, index * size, Math.min(size, 6)));
  return buffer;
}
export const u16 = (...values) => numbers(2, ...values);
export const u32 = (...values) => numbers(4, ...values);
export const u64 = (...values) => numbers(8, ...values);
export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
export const padded = (part, size) => Buffer.concat([join(part)], size);

// Each program opens argv[1] if there is one, writes the text that follows its code, and exits with 1 if that failed.
const ELF_CPUS = {
  x86_64: {
    machine: 62,
    loaders: { glibc: '/lib64/ld-linux-x86-64.so.2', musl: '/lib/ld-musl-x86_64.so.1' },
    code: (length) =>
      join(
        hex('bf01000000 48833c2402 7218'),
        hex('488b7c2410 be41020000 baa4010000 b802000000 0f05 89c7'),
        join(hex('488d3519000000 ba'), u32(length), hex('b801000000 0f05')),
        hex('48c1e83f 89c7 b83c000000 0f05'),
      ),
  },
  aarch64: {
    machine: 183,
    loaders: { glibc: '/lib/ld-linux-aarch64.so.1', musl: '/lib/ld-musl-aarch64.so.1' },
    code: (length) =>
      join(
        u32(0xf94003e9, 0xd2800020, 0xf100093f, 0x540000e3),
        u32(0x92800c60, 0xf9400be1, 0xd2804822, 0xd2803483, 0xd2800708, 0xd4000001),
        u32(0x100000e1, 0xd2800002 + length * 32, 0xd2800808, 0xd4000001),
        u32(0xd37ffc00, 0xd2800ba8, 0xd4000001),
      ),
  },
  arm: {
    machine: 40,
    loaders: { glibc: '/lib/ld-linux-armhf.so.3', musl: '/lib/ld-musl-armhf.so.1' },
    softLoaders: { glibc: '/lib/ld-linux.so.3', musl: '/lib/ld-musl-arm.so.1' },
    code: (length) =>
      join(
        u32(0xe59d3000, 0xe3a00001, 0xe3530002, 0x3a000005),
        u32(0xe59d0008, 0xe3a01d09, 0xe3811001, 0xe3a02f69, 0xe3a07005, 0xef000000),
        u32(0xe28f1014, 0xe3a02000 + length, 0xe3a07004, 0xef000000),
        u32(0xe1a00fa0, 0xe3a07001, 0xef000000),
      ),
  },
};

/** `cpu` is `x86_64`, `aarch64` or `arm`. */
export function elf(cpu: string, options: BinaryOptions = {}): Buffer {
  const { text = '', kind = 'executable', glibc, libc = glibc && 'glibc', armLevel = 7, floatAbi = 'hard' } = options;
  const { machine, code, loaders, softLoaders = loaders } = ELF_CPUS[cpu];
  const [wide, base, length] = [cpu !== 'arm', 0x400000, Buffer.byteLength(text)];
  if (length > 255) throw new Error('The text must fit in 255 bytes');
  const word = wide ? u64 : u32;

  let body = Buffer.alloc(256);
  function append(part) {
    const place = { offset: body.length, size: part.length };
    body = padded(join(body, part), Math.ceil((body.length + part.length) / 8) * 8);
    return place;
  }
  const segment = (type, flags, { offset, size }, align) =>
    wide
      ? join(u32(type, flags), u64(offset, base + offset, base + offset, size, size, align))
      : u32(type, offset, base + offset, base + offset, size, size, flags, align);

  const entry = base + append(join(code(length), Buffer.from(text))).offset;
  const segments = [];
  if (libc) {
    const loader = (floatAbi === 'soft' ? softLoaders : loaders)[libc];
    if (kind === 'executable') segments.push(segment(3, 4, append(join(loader, '\0')), 1));
    const library = libc === 'glibc' ? 'libc.so.6' : `libc.musl-${cpu}.so.1`;
    const strings = append(join(`\0${library}\0GLIBC_${glibc}\0`));
    const need = append(join(u16(1, 1), u32(1, 16, 0, 0), u16(0, 2), u32(library.length + 2, 0)));
    const versions = glibc ? [0x6ffffffe, base + need.offset, 0x6fffffff, 1] : [];
    segments.push(segment(2, 4, append(word(1, 1, 5, base + strings.offset, 10, strings.size, ...versions, 0, 0)), 8));
  }
  segments.push(segment(1, 5, { offset: 0, size: body.length }, 0x10000));

  let sections = 0;
  if (!wide) {
    const tags = [6, { 5: 4, 6: 6, 7: 10, 8: 14 }[armLevel], 28, floatAbi === 'hard' ? 1 : 0];
    const attributes = append(join('A', u32(19), 'aeabi\0\x01', u32(9), tags));
    const names = append(join('\0.ARM.attributes\0.shstrtab\0'));
    const section = (name, type, { offset, size }) => u32(name, type, 0, 0, offset, size, 0, 0, 1, 0);
    sections = append(join(Buffer.alloc(40), section(1, 0x70000003, attributes), section(17, 3, names))).offset;
  }
  const [headerSize, segmentSize] = wide ? [64, 56] : [52, 32];
  join(
    padded(join('\x7fELF', [wide ? 2 : 1, 1, 1]), 16),
    u16(kind === 'library' ? 3 : 2, machine),
    u32(1),
    word(kind === 'library' ? 0 : entry, headerSize, sections),
    u32(wide ? 0 : 0x05000000 + (floatAbi === 'hard' ? 0x400 : 0x200)),
    u16(headerSize, segmentSize, segments.length, ...(wide ? [64, 0, 0] : [40, 3, 2])),
    ...segments,
  ).copy(body);
  return body;
}

/** `cpu` is `x86_64` or `aarch64`. */
export function machO(cpu: string, { kind = 'executable', text = '' }: BinaryOptions = {}): Buffer {
  const [type, subtype] = { x86_64: [0x01000007, 3], aarch64: [0x0100000c, 0] }[cpu];
  const size = 128 + Buffer.byteLength(text);
  return join(
    u32(0xfeedfacf, type, subtype, kind === 'library' ? 8 : 2, 2, 96, 1, 0),
    join(u32(0x19, 72), padded('__TEXT', 16), u64(2 ** 32, 0x4000, 0, size), u32(5, 5, 0, 0)),
    u32(0x32, 24, 1, 0xb0000, 0xb0000, 0),
    Buffer.from(text),
  );
}

/** One universal file that holds these Mach-O files. */
export function universal(...slices: Buffer[]): Buffer {
  const page = 0x1000;
  const table = slices.flatMap((slice, index) => [
    slice.readUInt32LE(4),
    slice.readUInt32LE(8),
    page * (index + 1),
    slice.length,
    12,
  ]);
  const parts = [u32(0xcafebabe, slices.length, ...table).swap32(), ...slices];
  return join(...parts.map((part, index) => (index < slices.length ? padded(part, page) : part)));
}

/** `cpu` is `x86_64`, `aarch64` or `i386`. */
export function pe(cpu: string, { kind = 'executable', text = '' }: BinaryOptions = {}): Buffer {
  const wide = cpu !== 'i386';
  const optional = join(
    join(u16(wide ? 0x20b : 0x10b, 0), u32(512, 0, 0, 0x1000, 0x1000)),
    wide ? u64(0x140000000) : u32(0x1000, 0x400000),
    join(u32(0x1000, 512), u16(6, 0, 0, 0, 6, 0), u32(0, 0x2000, 512, 0), u16(3, 0)),
    (wide ? u64 : u32)(0x100000, 0x1000, 0x100000, 0x1000),
    join(u32(0, 16), Buffer.alloc(128)),
  );
  const headers = join(
    join(padded('MZ', 24), padded(u16(64), 36), u32(64), 'PE\0\0'),
    join(u16({ x86_64: 0x8664, aarch64: 0xaa64, i386: 0x14c }[cpu], 1), u32(0, 0, 0)),
    u16(optional.length, kind === 'library' ? 0x2022 : 0x22),
    optional,
    join(padded('.text', 8), u32(512, 0x1000, 512, 512, 0, 0, 0, 0x60000020)),
  );
  return join(padded(headers, 512), padded(Buffer.from(text), 512));
}
